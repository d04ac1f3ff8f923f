import { ensureDefined } from '@whocould/domain';
import { defineQuestion, withSnapshot } from '../../define-question';
import { toFeedChanges, feedLengthAt, findFeedMatches } from '../../feed/feed-changes';
import { feedCursorAt, resolveFeedCursor, encodeFeedCursor } from '../../feed/feed-cursor';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { CHANGES_RESPONSE, type ChangesResponse } from './changes.response';

export const CHANGES_QUESTION = defineQuestion({
  summary:
    'List the changes to effective permissions, in the order in which the ledger learned of them',
  required: [],
  optional: ['user', 'space', 'action', ...PAGE_PARAMETERS],
  hasOwnCursor: true,
  response: CHANGES_RESPONSE,
  answer: withSnapshot(answerChanges),
});

async function answerChanges(snapshot: ReadSnapshot, query: ParsedQuery): Promise<ChangesResponse> {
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
    items: await toFeedChanges(snapshot, matches),
    next: hasMore ? encodeFeedCursor({ ...cursor, pinned: position }) : null,
    position,
    cursor: encodeFeedCursor(cursor),
  };
}
