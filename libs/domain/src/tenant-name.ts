import { LedgerError } from './errors';
import { findIdError } from './text';

export function findTenantNameError(tenant: string): string | undefined {
  // URLs cannot carry these two as a path segment, so such a tenant could never be asked about.
  return tenant === '.' || tenant === '..' ? 'must not be only dots' : findIdError(tenant);
}

export function assertTenantName(tenant: string): void {
  const fault = findTenantNameError(tenant);
  if (!fault) return;
  const errors = [{ field: 'tenant', message: fault }];
  throw new LedgerError('invalid-request', `The tenant's name ${fault}.`, { errors });
}
