import { ensureDefined } from '@whocould/domain';
import { usablePosition } from '@whocould/storage';
import { defineQuestion, type QuestionContext, withSnapshot } from '../../define-question';
import { toFeedChanges, feedLengthAt, findFeedMatches } from '../../feed/feed-changes';
import {
  feedCursorAt,
  resolveFeedCursor,
  encodeFeedCursor,
  decodeFeedCursor,
} from '../../feed/feed-cursor';
import { type ParsedQuery, parseSwitch } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { CHANGES_RESPONSE, type ChangesResponse } from './changes.response';
import {
  encodeShareCursor,
  findShareMatches,
  splitCursor,
  toShareChanges,
} from '../../feed/share-changes';

export const CHANGES_QUESTION = defineQuestion({
  summary:
    'List the changes to effective permissions, in the order in which the ledger learned of them',
  required: [],
  optional: ['user', 'space', 'action', 'shares', ...PAGE_PARAMETERS],
  hasOwnCursor: true,
  response: CHANGES_RESPONSE,
  answer: withSnapshot((snapshot, query, context) =>
    parseSwitch(query.params, 'shares')
      ? answerWithShares(snapshot, query, context)
      : answerChanges(snapshot, query, context),
  ),
});

async function answerChanges(
  snapshot: ReadSnapshot,
  query: ParsedQuery,
  context: QuestionContext,
): Promise<ChangesResponse> {
  const { params, limit, at } = query;
  const { views } = snapshot;
  const filter = await snapshot.filter(params);
  if (params.action !== undefined) snapshot.action(params.action, at);
  const after = await resolveFeedCursor(views, params.after);
  const position = Math.min(snapshot.position, after.pinned ?? Infinity);
  const start = after.sequence;
  const end = await feedLengthAt(snapshot, position);
  const matches = await findFeedMatches(snapshot, filter, params.action, {
    start,
    end,
    count: limit + 1,
  });
  const hasMore = matches.splice(limit).length > 0;
  const reached = hasMore
    ? ensureDefined(matches.at(-1), 'a full page').row.sequence
    : Math.max(start, end);
  const cursor = await feedCursorAt(views, reached);
  return {
    items: await toFeedChanges(snapshot, context, matches),
    next: hasMore ? encodeFeedCursor({ ...cursor, pinned: position }) : null,
    position,
    cursor: encodeFeedCursor(cursor),
  };
}

/** Gives the feed's own changes up to a position, and then the changes to shares up to the same one. */
async function answerWithShares(
  latest: ReadSnapshot,
  query: ParsedQuery,
  context: QuestionContext,
): Promise<ChangesResponse> {
  const { params, limit } = query;
  const [after, shares] = splitCursor(params.after, usablePosition(latest.views.offset));
  const { pinned = Infinity } = await resolveFeedCursor(latest.views, after);
  const position = shares.upTo ?? Math.max(shares.since, Math.min(pinned, latest.position));
  const snapshot = await latest.knownAt(position);
  const page = await answerChanges(snapshot, { ...query, params: { ...params, after } }, context);
  const suffix = encodeShareCursor(shares);
  const items = page.items.map((item) => ({ ...item, cursor: item.cursor + suffix }));
  if (page.next !== null)
    return { ...page, items, next: page.next + suffix, cursor: page.cursor + suffix };

  const room = limit - items.length;
  const filter = { ...(await snapshot.filter(params)), action: params.action };
  const matches = await findShareMatches(snapshot, context, filter, shares, room + 1);
  const hasMore = matches.splice(room).length > 0;
  const reached = hasMore
    ? (matches.at(-1)?.cursor ?? { ...shares, upTo: position })
    : { since: position };
  const cursor = page.cursor + encodeShareCursor(reached);
  const place = { cursor: page.cursor, sequence: decodeFeedCursor(page.cursor).sequence };
  const changes = await toShareChanges(snapshot, context, matches, place);
  // Resuming from the page's last change is then the same as resuming from the page.
  const last = changes.at(-1);
  if (last) last.cursor = cursor;
  return {
    items: [...items, ...changes],
    next: hasMore ? cursor : null,
    position,
    cursor,
  };
}
