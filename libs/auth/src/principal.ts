import { LedgerError } from '@whocould/domain';

export const SCOPES = ['ingest', 'read', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

/** Who is asking, and what they may do. */
export interface Principal {
  /** As the audit trail names them. */
  readonly id: string;
  readonly scopes: readonly Scope[];
  /** Null for every tenant. */
  readonly tenants: readonly string[] | null;
}

export function isScope(text: unknown): text is Scope {
  return SCOPES.some((scope) => scope === text);
}

export function reaches({ tenants }: Principal, tenant: string | undefined): boolean {
  return tenants === null || (tenant !== undefined && tenants.includes(tenant));
}

/** Without a tenant, the matter concerns them all. The refusal is the same whether or not a tenant exists. */
export function assertAllowed(
  principal: Principal,
  scope: Scope,
  tenant: string | undefined,
): void {
  if (!principal.scopes.includes(scope) && !principal.scopes.includes('admin')) {
    throw new LedgerError('forbidden', `This needs the scope ${scope}.`);
  }
  if (reaches(principal, tenant)) return;
  throw new LedgerError(
    'forbidden',
    tenant === undefined ? 'This needs a key for all tenants.' : 'The key is not for this tenant.',
  );
}
