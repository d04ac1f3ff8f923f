import { defineQuestion, inSnapshot } from '../../define-question';
import { describeChanges, feedLengthAt, findMatches } from '../../feed/feed-changes';
import type { Query } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { takePage } from '../../responses/paging';
import type { Reading } from '../../snapshot/reading';
import { RECENT_RESPONSE, type RecentResponse } from './recent.response';

export const RECENT_QUESTION = defineQuestion({
  summary: 'The latest changes that start by an instant',
  required: [],
  optional: ['user', 'space', 'at', ...PAGE_PARAMETERS],
  response: RECENT_RESPONSE,
  answer: inSnapshot(recent),
});

async function recent(reading: Reading, query: Query): Promise<RecentResponse> {
  const filter = {
    ...(await reading.filter(query.given)),
    startingBy: query.at,
    order: 'desc' as const,
  };
  const end = query.place?.[0] ?? (await feedLengthAt(reading, reading.position));
  const matches = await findMatches(reading, filter, undefined, {
    start: 0,
    end,
    count: query.limit + 1,
  });
  const { items, next } = await takePage(
    query,
    reading.position,
    [matches],
    (each) => each,
    ({ row }) => [row.sequence - 1],
  );
  return { items: await describeChanges(reading, items), next, position: reading.position };
}
