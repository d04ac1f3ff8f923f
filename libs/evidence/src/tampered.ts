import { LedgerError } from '@whocould/domain';

export function tampered(message: string): LedgerError {
  return new LedgerError('tampered', message);
}
