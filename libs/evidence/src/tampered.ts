import { LedgerError } from '@whocould/domain';

export function tamperedError(message: string): LedgerError {
  return new LedgerError('tampered', message);
}
