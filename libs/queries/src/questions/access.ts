import {
  deltaBetween,
  FOREVER,
  formatEnd,
  formatTime,
  getOrAdd,
  type Delta,
  type Standing,
} from '@whocould/domain';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import type { Reading } from '../reading/reading';
import { cursorAt, encodeFeedCursor } from './feed-cursor';
import { accessPlaceAt, placeOfPair, takePage } from './paging';

/** A consumer's starting point. It includes intervals yet to begin, which the feed will not repeat. */
export async function access(reading: Reading, query: Query<'access'>): Promise<Answer<'access'>> {
  const { given, at, place } = query;
  const filter = await reading.filter(given);
  if (given.action !== undefined) reading.action(given.action, at);
  const sequence = place?.[3] ?? reading.views.checkpoint.feedLength;
  const deltas = new Map<Standing, Delta | null>();

  const { items, next } = await takePage(
    query,
    reading.position,
    reading.access.scan(filter, { from: at, to: FOREVER }, accessPlaceAt(place)),
    (span) => {
      const held = getOrAdd(
        deltas,
        span.value,
        () => deltaBetween(undefined, span.value, given.action) ?? null,
      );
      return held ? { ...span, from: Math.max(span.from, at), held } : undefined;
    },
    ({ user, space, to }) => [user, space, to, sequence],
  );
  const names = await reading.names(items.flatMap(placeOfPair));
  return {
    items: items.map(({ user, space, from, to, held }) => ({
      ...names.user(user, from),
      ...names.space(space, from),
      from: formatTime(from),
      to: formatEnd(to),
      allow: held.gained,
      unknown: held.uncertain,
    })),
    next,
    position: reading.position,
    at: formatTime(at),
    cursor: encodeFeedCursor(await cursorAt(reading.views, sequence)),
  };
}
