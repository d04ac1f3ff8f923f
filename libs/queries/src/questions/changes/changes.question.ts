import { present } from '@whocould/domain';
import { defineQuestion, inSnapshot } from '../../define-question';
import { describeChanges, feedLengthAt, findMatches } from '../../feed/feed-changes';
import { cursorAt, cursorFrom, encodeFeedCursor } from '../../feed/feed-cursor';
import type { Query } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import type { Reading } from '../../snapshot/reading';
import { CHANGES_RESPONSE, type ChangesResponse } from './changes.response';

export const CHANGES_QUESTION = defineQuestion({
  summary: 'The feed of changes to effective permissions',
  required: [],
  optional: ['user', 'space', 'action', ...PAGE_PARAMETERS],
  hasOwnCursor: true,
  response: CHANGES_RESPONSE,
  answer: inSnapshot(changes),
});

async function changes(reading: Reading, query: Query): Promise<ChangesResponse> {
  const { given, limit, at } = query;
  const { views } = reading;
  const filter = await reading.filter(given);
  if (given.action !== undefined) reading.action(given.action, at);
  const after = await cursorFrom(views, given.after);
  const position = Math.min(reading.position, after.pinned ?? Infinity);
  const [start, end] = [after.sequence, await feedLengthAt(reading, position)];
  const matches = await findMatches(reading, filter, given.action, {
    start,
    end,
    count: limit + 1,
  });
  const hasMore = matches.splice(limit).length > 0;
  const reached = hasMore
    ? present(matches.at(-1), 'a full page').row.sequence
    : Math.max(start, end);
  const cursor = await cursorAt(views, reached);
  return {
    items: await describeChanges(reading, matches),
    next: hasMore ? encodeFeedCursor({ ...cursor, pinned: position }) : null,
    position,
    cursor: encodeFeedCursor(cursor),
  };
}
