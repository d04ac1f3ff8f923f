import { type ErrorCode, LedgerError, messageOf, type Position } from '@whocould/domain';
import type { Rebuilt } from './projector';

/** An error's class and fields do not survive the trip between threads. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

export type ToWorker =
  | { kind: 'wake'; tenant: string }
  | { kind: 'rebuild'; tenant: string; ticket: number }
  | { kind: 'stop' };

export type FromWorker =
  | { kind: 'advanced'; tenant: string; position: Position }
  | { kind: 'failed'; tenant: string | undefined; failure: Failure }
  | { kind: 'rebuilt'; ticket: number; outcome: Rebuilt | Failure };

export function failureOf(error: unknown): Failure {
  if (error instanceof LedgerError) return { code: error.code, message: error.message };
  return { code: 'internal', message: messageOf(error), stack: (error as Error | null)?.stack };
}
