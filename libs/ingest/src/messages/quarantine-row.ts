import { hash } from 'node:crypto';
import type { ErrorCode, Issue, LedgerError, RecordedTime } from '@whocould/domain';
import type { NewQuarantineRow } from '@whocould/storage';

const MAX_LISTED_ISSUES = 20;

export type Origin = Readonly<Record<string, string | number>>;

export interface Reason {
  readonly code: ErrorCode;
  readonly detail: string;
  readonly errors: readonly Issue[];
}

/** Something that could not be stored. */
export interface Refusal {
  readonly tenant: string | undefined;
  readonly origin: Origin;
  readonly payload: Uint8Array;
  readonly error: LedgerError;
}

export function reasonOf({ code, message, details }: LedgerError): Reason {
  return { code, detail: message, errors: details.errors?.slice(0, MAX_LISTED_ISSUES) ?? [] };
}

/** The same payload from the same origin has the same fingerprint, and so is kept once. */
export function quarantineRow(
  { tenant, error, ...refusal }: Refusal,
  receivedAt: RecordedTime,
): NewQuarantineRow {
  const [origin, payload] = [
    JSON.stringify(refusal.origin),
    Buffer.from(refusal.payload).toString('base64'),
  ];
  const fingerprint = hash('sha256', `${tenant ?? ''}\0${origin}${payload}`, 'base64url');
  return {
    fingerprint,
    tenant: tenant ?? null,
    receivedAt,
    origin,
    reason: JSON.stringify(reasonOf(error)),
    payload,
  };
}
