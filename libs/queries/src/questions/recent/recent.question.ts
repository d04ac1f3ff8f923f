import { defineQuestion, type QuestionContext, withSnapshot } from '../../define-question';
import { toFeedChanges, feedLengthAt, findFeedMatches } from '../../feed/feed-changes';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { takePage } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { RECENT_RESPONSE, type RecentResponse } from './recent.response';

export const RECENT_QUESTION = defineQuestion({
  summary: 'List the most recent changes that had taken effect by an instant',
  required: [],
  optional: ['user', 'space', 'at', ...PAGE_PARAMETERS],
  response: RECENT_RESPONSE,
  answer: withSnapshot(answerRecent),
});

async function answerRecent(
  snapshot: ReadSnapshot,
  query: ParsedQuery,
  context: QuestionContext,
): Promise<RecentResponse> {
  const filter = {
    ...(await snapshot.filter(query.params)),
    startingBy: query.at,
    order: 'desc' as const,
  };
  const end = query.lastKey?.[0] ?? (await feedLengthAt(snapshot, snapshot.position));
  const matches = await findFeedMatches(snapshot, filter, undefined, {
    start: 0,
    end,
    count: query.limit + 1,
  });
  const { items, next } = await takePage(
    query,
    snapshot.position,
    [matches],
    (each) => each,
    ({ row }) => [row.sequence - 1],
  );
  return {
    items: await toFeedChanges(snapshot, context, items),
    next,
    position: snapshot.position,
  };
}
