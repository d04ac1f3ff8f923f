import { LedgerError } from '@whocould/domain';

export class QlikApiError extends LedgerError {
  constructor(
    readonly status: number,
    message: string,
    readonly location: string | null = null,
  ) {
    super('qlik-unavailable', message);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is QlikApiError {
  return error instanceof QlikApiError && statuses.includes(error.status);
}

export function unavailableError(message: string): LedgerError {
  return new LedgerError('qlik-unavailable', message);
}
