import type { Problem } from './types';

/** The server's codes, and two for failures in which the server sent no problem document. */
export type WhocouldErrorCode = Problem['code'] | 'unreachable' | 'unexpected-answer';

export class WhocouldError extends Error {
  override readonly name = 'WhocouldError';
  /** The HTTP status, if there was an answer. */
  readonly status: number | undefined;
  /** The server's problem document, with any `errors`, `suggestions` and `candidates`. */
  readonly problem: Problem | undefined;

  constructor(
    readonly code: WhocouldErrorCode,
    message: string,
    details: { status?: number; problem?: Problem; cause?: unknown } = {},
  ) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.status = details.status;
    this.problem = details.problem;
  }
}

export function hasCode<Code extends WhocouldErrorCode>(
  error: unknown,
  ...codes: Code[]
): error is WhocouldError & { code: Code } {
  return error instanceof WhocouldError && codes.some((code) => code === error.code);
}
