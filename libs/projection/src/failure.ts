import { type ErrorCode, LedgerError, messageOf } from '@whocould/domain';

/** An error's class and fields do not survive the trip between threads. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof LedgerError) return { code: error.code, message: error.message };
  return { code: 'internal', message: messageOf(error), stack: (error as Error | null)?.stack };
}
