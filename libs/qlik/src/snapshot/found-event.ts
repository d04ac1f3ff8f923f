import { hash } from 'node:crypto';
import type { EventChange } from '@whocould/events';
import { SNAPSHOT_SOURCE } from '../events/envelope';

/** The event for a change that Qlik's lists show. Hashing `head` gives a new id each time that the same difference is found again. */
export function buildFoundEvent(
  { type, data }: EventChange,
  attributes: object,
  head: number,
  suffix = '',
): object {
  const content = { type, ...attributes, data };
  const id =
    hash('sha256', `${head} ${JSON.stringify(content)}`, 'base64url').slice(0, 22) + suffix;
  return { specversion: '1.0', id, source: SNAPSHOT_SOURCE, ...content };
}
