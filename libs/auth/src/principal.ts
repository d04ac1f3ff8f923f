import { type AuthScope, SCOPES } from '@whocould/config';
import { LedgerError } from '@whocould/domain';

export { type AuthScope, SCOPES };

/** Some scopes in some tenants. */
export interface Grant {
  readonly scopes: readonly AuthScope[];
  /** Null for every tenant. */
  readonly tenants: readonly string[] | null;
}

/** What a credential says of the person behind it. The first of these that fits a user counts. */
export interface Identity {
  readonly subject?: string;
  readonly user?: string;
  readonly email?: string;
}

/** Who is asking, and what they may do. */
export interface Principal {
  /** The name that the audit trail records. */
  readonly id: string;
  readonly grants: readonly Grant[];
  readonly identity?: Identity;
}

export function isScope(text: unknown): text is AuthScope {
  return SCOPES.some((scope) => scope === text);
}

/** In all of these functions, no tenant means that access to all is needed. */
export function canAccessTenant({ grants }: Principal, tenant: string | undefined): boolean {
  return grants.some((grant) => covers(grant, tenant));
}

export function hasScope(
  { grants }: Principal,
  scope: AuthScope,
  tenant: string | undefined,
): boolean {
  return grants.some((grant) => gives(grant, scope) && covers(grant, tenant));
}

/** The error does not reveal whether a tenant exists. */
export function assertAllowed(
  principal: Principal,
  scope: AuthScope,
  tenant: string | undefined,
): void {
  if (hasScope(principal, scope, tenant)) return;
  if (canAccessTenant(principal, tenant) || !principal.grants.some((grant) => gives(grant, scope)))
    throw new LedgerError('forbidden', `This needs the scope ${scope}.`);
  throw wrongTenantError(tenant);
}

export function wrongTenantError(tenant: string | undefined): LedgerError {
  return new LedgerError(
    'forbidden',
    tenant === undefined ? 'This needs a key for all tenants.' : 'The key is not for this tenant.',
  );
}

function gives({ scopes }: Grant, scope: AuthScope): boolean {
  if (scope === 'review' && scopes.includes('read')) return true;
  return scopes.includes(scope) || scopes.includes('admin');
}

function covers({ tenants }: Grant, tenant: string | undefined): boolean {
  return tenants === null || (tenant !== undefined && tenants.includes(tenant));
}
