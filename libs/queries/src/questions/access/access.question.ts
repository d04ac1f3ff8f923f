import {
  type Delta,
  deltaBetween,
  FOREVER,
  formatEnd,
  formatTime,
  getOrAdd,
  type Standing,
} from '@whocould/domain';
import { defineQuestion, inSnapshot } from '../../define-question';
import { cursorAt, encodeFeedCursor } from '../../feed/feed-cursor';
import type { Query } from '../../parameters/query';
import { accessPlaceAt, placeOfPair, takePage } from '../../responses/paging';
import type { Reading } from '../../snapshot/reading';
import { ACCESS_RESPONSE, type AccessResponse } from './access.response';

export const ACCESS_QUESTION = defineQuestion({
  summary: 'All access in force at an instant or later, and the cursor from which to follow it',
  required: [],
  optional: ['user', 'space', 'action', 'at', 'tz', 'minPosition', 'limit', 'after'],
  response: ACCESS_RESPONSE,
  answer: inSnapshot(access),
});

/** A consumer's starting point. It includes intervals yet to begin, which the feed will not repeat. */
async function access(reading: Reading, query: Query): Promise<AccessResponse> {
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
