import { LedgerError } from './errors';
import { idFault } from './text';

export function assertTenantName(tenant: string): void {
  // URLs cannot carry these two as a path segment, so such a tenant could never be asked about.
  const fault = tenant === '.' || tenant === '..' ? 'must not be only dots' : idFault(tenant);
  if (!fault) return;
  const errors = [{ field: 'tenant', message: fault }];
  throw new LedgerError('invalid-request', `The tenant's name ${fault}.`, { errors });
}
