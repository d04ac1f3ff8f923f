import { hash } from 'node:crypto';
import { LedgerError, type Period, type Position, type ValidTime } from '@whocould/domain';
import { PERIOD_PARAMETERS } from './question-spec';

/** The sort key of a page's last item, with the log position and the instant that all pages share. */
export interface PageToken {
  readonly position: Position;
  readonly at: ValidTime;
  readonly lastKey: readonly number[];
}

const TOKEN_PATTERN = /^([\w-]{12})((?:\.-?[0-9a-z]{1,11}){3,6})$/;

/** The order in which the first release's tokens had their parameters. Do not add to it: others follow by name. */
const LEADING_PARAMETERS = [
  'user',
  'space',
  'resource',
  'action',
  'type',
  'actor',
  'policy',
  'finding',
  'kind',
  'text',
  'points',
];
/**
 * Left out of a listing's identity: the token holds the position and instant, and the period is added in
 * parsed form.
 */
const NON_IDENTIFYING_PARAMETERS: readonly string[] = ['at', ...PERIOD_PARAMETERS];

/** Identifies a listing by its parameters, so that its page tokens are rejected by any other listing. */
export function listingIdentity(
  tenant: string,
  question: string,
  params: Readonly<Partial<Record<string, string>>>,
  period: Period | undefined,
): string {
  const others = Object.keys(params).filter(
    (name) => !LEADING_PARAMETERS.includes(name) && !NON_IDENTIFYING_PARAMETERS.includes(name),
  );
  return JSON.stringify([
    tenant,
    question,
    ...LEADING_PARAMETERS.map((name) => params[name]),
    period,
    ...others.sort().map((name) => [name, params[name]]),
  ]);
}

/** The checksum ties a token to its listing, and detects a damaged token. */
function computeChecksum(listing: string, numbers: string): string {
  return hash('sha256', `${listing}${numbers}`, 'base64url').slice(0, 12);
}

export function encodePageToken(listing: string, { position, at, lastKey }: PageToken): string {
  const numbers = [position, at, ...lastKey].map((each) => `.${each.toString(36)}`).join('');
  return computeChecksum(listing, numbers) + numbers;
}

export function decodePageToken(listing: string, text: string): PageToken {
  const [, checksum, numbers = ''] = TOKEN_PATTERN.exec(text) ?? [];
  if (checksum !== computeChecksum(listing, numbers)) throw invalidPageTokenError();
  const [position = 0, at = 0, ...lastKey] = numbers
    .slice(1)
    .split('.')
    .map((each) => parseInt(each, 36));
  return { position, at, lastKey };
}

export function invalidPageTokenError(): LedgerError {
  return new LedgerError(
    'invalid-cursor',
    'after is not the `next` of this listing. Between pages, only limit and minPosition may change.',
  );
}
