import { hash } from 'node:crypto';
import { LedgerError, type Period, type Position, type ValidTime } from '@whocould/domain';
import { PERIOD_PARAMETERS } from './question-spec';

/** Where a listing stopped, with the position and the instant that all of its pages share. */
export interface PageToken {
  readonly position: Position;
  readonly at: ValidTime;
  readonly place: readonly number[];
}

const TOKEN = /^([\w-]{12})((?:\.-?[0-9a-z]{1,11}){3,6})$/;

/** These come first and in this order, so that the tokens of earlier releases stay valid. */
const LEADING = [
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
/** A token holds the position and the instant itself, and its identity holds the period as parsed. */
const NOT_IDENTIFYING: readonly string[] = ['at', ...PERIOD_PARAMETERS];

/** Names one listing by every parameter that was given, so that its tokens fit no other. */
export function listingIdentity(
  tenant: string,
  question: string,
  given: Readonly<Partial<Record<string, string>>>,
  period: Period | undefined,
): string {
  const others = Object.keys(given).filter(
    (name) => !LEADING.includes(name) && !NOT_IDENTIFYING.includes(name),
  );
  return JSON.stringify([
    tenant,
    question,
    ...LEADING.map((name) => given[name]),
    period,
    ...others.sort().map((name) => [name, given[name]]),
  ]);
}

/** The seal ties a token to its question, and shows up one that was damaged on the way. */
function seal(question: string, numbers: string): string {
  return hash('sha256', `${question}${numbers}`, 'base64url').slice(0, 12);
}

export function encodePageToken(question: string, { position, at, place }: PageToken): string {
  const numbers = [position, at, ...place].map((each) => `.${each.toString(36)}`).join('');
  return seal(question, numbers) + numbers;
}

export function decodePageToken(question: string, text: string): PageToken {
  const [, sealed, numbers = ''] = TOKEN.exec(text) ?? [];
  if (sealed !== seal(question, numbers)) throw foreignToken();
  const [position = 0, at = 0, ...place] = numbers
    .slice(1)
    .split('.')
    .map((each) => parseInt(each, 36));
  return { position, at, place };
}

export function foreignToken(): LedgerError {
  return new LedgerError(
    'invalid-cursor',
    'after is not the `next` of this listing. Between pages, only limit and minPosition may change.',
  );
}
