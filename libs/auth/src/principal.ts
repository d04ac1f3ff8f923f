import { LedgerError } from '@whocould/domain';

export const SCOPES = ['ingest', 'read', 'admin'] as const;
export type AuthScope = (typeof SCOPES)[number];

/** Who is asking, and what they may do. */
export interface Principal {
  /** The name that the audit trail records. */
  readonly id: string;
  readonly scopes: readonly AuthScope[];
  /** Null for every tenant. */
  readonly tenants: readonly string[] | null;
}

export function isScope(text: unknown): text is AuthScope {
  return SCOPES.some((scope) => scope === text);
}

export function hasScope({ scopes }: Principal, scope: AuthScope): boolean {
  return scopes.includes(scope) || scopes.includes('admin');
}

export function canAccessTenant({ tenants }: Principal, tenant: string | undefined): boolean {
  return tenants === null || (tenant !== undefined && tenants.includes(tenant));
}

/** No tenant means that access to all is needed. The error does not reveal whether a tenant exists. */
export function assertAllowed(
  principal: Principal,
  scope: AuthScope,
  tenant: string | undefined,
): void {
  if (!hasScope(principal, scope)) {
    throw new LedgerError('forbidden', `This needs the scope ${scope}.`);
  }
  if (canAccessTenant(principal, tenant)) return;
  throw new LedgerError(
    'forbidden',
    tenant === undefined ? 'This needs a key for all tenants.' : 'The key is not for this tenant.',
  );
}
