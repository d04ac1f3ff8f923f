import { hash } from 'node:crypto';
import { LedgerError, type Position, type ValidTime } from '@whocould/domain';

/** Where a listing stopped, with the position and the instant that all of its pages share. */
export interface PageToken {
  readonly position: Position;
  readonly at: ValidTime;
  readonly place: readonly number[];
}

const TOKEN = /^([\w-]{12})((?:\.-?[0-9a-z]{1,11}){3,6})$/;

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
