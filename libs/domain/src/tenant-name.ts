import { LedgerError } from './errors';
import { idFault } from './text';

export function tenantNameFault(tenant: string): string | undefined {
  // URLs cannot carry these two as a path segment, so such a tenant could never be asked about.
  return tenant === '.' || tenant === '..' ? 'must not be only dots' : idFault(tenant);
}

export function assertTenantName(tenant: string): void {
  const fault = tenantNameFault(tenant);
  if (!fault) return;
  const errors = [{ field: 'tenant', message: fault }];
  throw new LedgerError('invalid-request', `The tenant's name ${fault}.`, { errors });
}
