import {
  type ActionDelta,
  diffStandings,
  FOREVER,
  formatEnd,
  formatTime,
  getOrAdd,
  type Standing,
} from '@whocould/domain';
import { defineQuestion, withSnapshot } from '../../define-question';
import { feedCursorAt, encodeFeedCursor } from '../../feed/feed-cursor';
import type { ParsedQuery } from '../../parameters/query';
import { toAccessScanStart, pairSortKey, takePage } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { ACCESS_RESPONSE, type AccessResponse } from './access.response';

export const ACCESS_QUESTION = defineQuestion({
  summary: 'List all access at an instant or later, with a cursor for following the changes to it',
  required: [],
  optional: ['user', 'space', 'action', 'at', 'tz', 'minPosition', 'limit', 'after'],
  response: ACCESS_RESPONSE,
  answer: withSnapshot(answerAccess),
});

/** The initial state for a feed consumer. It includes future intervals, which the feed will not repeat. */
async function answerAccess(snapshot: ReadSnapshot, query: ParsedQuery): Promise<AccessResponse> {
  const { params, at, lastKey } = query;
  const filter = await snapshot.filter(params);
  if (params.action !== undefined) snapshot.action(params.action, at);
  const sequence = lastKey?.[3] ?? snapshot.views.offset.feedLength;
  const deltas = new Map<Standing, ActionDelta | null>();

  const { items, next } = await takePage(
    query,
    snapshot.position,
    snapshot.access.scan(filter, { from: at, to: FOREVER }, toAccessScanStart(lastKey)),
    (span) => {
      const held = getOrAdd(
        deltas,
        span.value,
        () => diffStandings(undefined, span.value, params.action) ?? null,
      );
      return held ? { ...span, from: Math.max(span.from, at), held } : undefined;
    },
    ({ user, space, to }) => [user, space, to, sequence],
  );
  const names = await snapshot.names(items.flatMap(pairSortKey));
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
    position: snapshot.position,
    at: formatTime(at),
    cursor: encodeFeedCursor(await feedCursorAt(snapshot.views, sequence)),
  };
}
