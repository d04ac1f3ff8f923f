import { hash } from 'node:crypto';
import type { ErrorCode, ValidationIssue, LedgerError, RecordedTime } from '@whocould/domain';
import type { NewQuarantineRow } from '@whocould/storage';

const MAX_LISTED_ISSUES = 20;

export type MessageOrigin = Readonly<Record<string, string | number>>;

export interface QuarantineReason {
  readonly code: ErrorCode;
  readonly detail: string;
  readonly errors: readonly ValidationIssue[];
}

/** Input that could not be stored, with the reason. */
export interface RejectedPayload {
  readonly tenant: string | undefined;
  readonly origin: MessageOrigin;
  readonly payload: Uint8Array;
  readonly error: LedgerError;
}

export function toQuarantineReason({ code, message, details }: LedgerError): QuarantineReason {
  return { code, detail: message, errors: details.errors?.slice(0, MAX_LISTED_ISSUES) ?? [] };
}

/** The same payload from the same origin has the same fingerprint, and so is kept once. */
export function toQuarantineRow(
  { tenant, error, ...rejected }: RejectedPayload,
  receivedAt: RecordedTime,
): NewQuarantineRow {
  const origin = JSON.stringify(rejected.origin);
  const payload = Buffer.from(rejected.payload).toString('base64');
  const fingerprint = hash('sha256', `${tenant ?? ''}\0${origin}${payload}`, 'base64url');
  return {
    fingerprint,
    tenant: tenant ?? null,
    receivedAt,
    origin,
    reason: JSON.stringify(toQuarantineReason(error)),
    payload,
  };
}
