import type { Remedy, TablePreview } from './import-advice';

/** Stable codes: clients branch on them. The API and the command line each map them once. */
export type ErrorCode =
  | 'invalid-events'
  | 'invalid-request'
  | 'invalid-cursor'
  | 'invalid-settings'
  | 'unreadable-input'
  | 'too-large'
  | 'unauthenticated'
  | 'forbidden'
  | 'too-many-failures'
  | 'issuer-unavailable'
  | 'tampered'
  | 'pack-outdated'
  | 'unknown-action'
  | 'unknown-group'
  | 'unknown-import'
  | 'unknown-item'
  | 'unknown-policy'
  | 'unknown-review'
  | 'unknown-route'
  | 'unknown-space'
  | 'unknown-tenant'
  | 'unknown-user'
  | 'ambiguous-name'
  | 'event-conflict'
  | 'review-closed'
  | 'feed-gone'
  | 'erasure-unfinished'
  | 'views-behind'
  | 'views-diverged'
  | 'projection-failed'
  | 'qlik-unavailable'
  | 'not-ready'
  | 'too-many-streams'
  | 'store-busy'
  | 'store-unavailable'
  | 'store-too-new'
  | 'internal';

/** One problem in the input, and where it is. */
export interface ValidationIssue {
  /** The zero-based index of the event or check in its batch. */
  readonly index?: number;
  readonly line?: number;
  readonly field: string;
  readonly message: string;
}

export interface NameCandidate {
  readonly id: string;
  readonly name: string | null;
  readonly email?: string | null;
}

export interface ErrorDetails {
  readonly errors?: readonly ValidationIssue[];
  readonly suggestions?: readonly string[];
  readonly candidates?: readonly NameCandidate[];
  /** For a spreadsheet: the parameters to add, and how its tables were read. */
  readonly remedies?: readonly Remedy[];
  readonly tables?: readonly TablePreview[];
  /** If an erasure ended a feed: the cursor of the same place in the new one. */
  readonly resumeAfter?: string;
}

/** A failure that the caller can understand and act on. Anything else that is thrown is a bug. */
export class LedgerError extends Error {
  override readonly name = 'LedgerError';
  /** What a server says in place of a message that quotes an internal cause. */
  readonly publicMessage: string | undefined;

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
    options?: ErrorOptions & { publicMessage?: string },
  ) {
    super(message, options);
    this.publicMessage = options?.publicMessage;
  }
}

export function hasErrorCode(error: unknown, ...codes: ErrorCode[]): error is LedgerError {
  return error instanceof LedgerError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** Returns a value that an invariant guarantees, or throws: failing is better than a wrong answer. */
export function ensureDefined<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`Broken invariant: ${what} is missing.`);
  return value;
}

export function invalidParameterError(field: string, message: string): LedgerError {
  const sentence = `${field} ${message}${/[.?]$/.test(message) ? '' : '.'}`;
  return new LedgerError('invalid-request', sentence, { errors: [{ field, message }] });
}

/** An error that rejects a whole file or body. */
export function unreadableInputError(message: string, ...remedies: Remedy[]): LedgerError {
  return new LedgerError('unreadable-input', message, remedies.length > 0 ? { remedies } : {});
}
