import { type ErrorCode, LedgerError, messageOf } from '@whocould/domain';

/** An error as plain data, since its class and fields are lost when it is sent between threads. */
export interface SerializedError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

export function serializeError(error: unknown): SerializedError {
  if (error instanceof LedgerError) return { code: error.code, message: error.message };
  return { code: 'internal', message: messageOf(error), stack: (error as Error | null)?.stack };
}
