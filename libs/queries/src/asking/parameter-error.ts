import { LedgerError } from '@whocould/domain';

export function badParameter(field: string, message: string): LedgerError {
  const sentence = `${field} ${message}${/[.?]$/.test(message) ? '' : '.'}`;
  return new LedgerError('invalid-request', sentence, { errors: [{ field, message }] });
}
