import { setImmediate as breathe } from 'node:timers/promises';
import {
  type Delta,
  deltaBetween,
  distinct,
  formatEnd,
  formatTime,
  getOrAdd,
  type Position,
  present,
} from '@whocould/domain';
import type { FeedFilter, FeedRow } from '@whocould/storage';
import type { Answer, Change } from '../answers';
import type { Query } from '../asking/query';
import type { Reading } from '../reading/reading';
import { cursorAt, cursorFrom, encodeFeedCursor } from './feed-cursor';
import { headerFields } from './fields';
import { placeOfPair, takePage } from './paging';

const MIN_ROWS_PER_SCAN = 200;

interface Match {
  readonly row: FeedRow;
  readonly delta: Delta;
}

export async function changes(
  reading: Reading,
  query: Query<'changes'>,
): Promise<Answer<'changes'>> {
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
    items: await describe(reading, matches),
    next: hasMore ? encodeFeedCursor({ ...cursor, pinned: position }) : null,
    position,
    cursor: encodeFeedCursor(cursor),
  };
}

export async function recent(reading: Reading, query: Query<'recent'>): Promise<Answer<'recent'>> {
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
  return { items: await describe(reading, items), next, position: reading.position };
}

async function feedLengthAt({ views }: Reading, position: Position): Promise<number> {
  const { feedLength, position: latest } = views.checkpoint;
  return position === latest ? feedLength : views.feed.lengthAt(position, feedLength);
}

async function findMatches(
  reading: Reading,
  filter: FeedFilter,
  action: string | undefined,
  { start, end, count }: { start: number; end: number; count: number },
): Promise<Match[]> {
  const matches: Match[] = [];
  const deltas = new Map<string, Delta | null>();
  const rowsPerScan = Math.max(count, MIN_ROWS_PER_SCAN);
  for (let [after, upTo] = [start, end]; ;) {
    const rows = await reading.views.feed.scan(filter, after, upTo, rowsPerScan);
    const standings = await reading.standings(
      rows.flatMap((row) => [row.before ?? [], row.after ?? []]).flat(),
    );
    for (const row of rows) {
      const delta = getOrAdd(deltas, [row.before, row.after].join(), () => {
        const [was, is] = [row.before, row.after].map((key) =>
          key === null ? undefined : present(standings.get(key), 'a standing'),
        );
        return deltaBetween(was, is, action) ?? null;
      });
      if (delta && matches.push({ row, delta }) === count) return matches;
    }
    const last = rows[rowsPerScan - 1];
    if (!last) return matches;
    [after, upTo] = filter.order === 'desc' ? [after, last.sequence - 1] : [last.sequence, upTo];
    await breathe();
  }
}

async function describe(reading: Reading, matches: readonly Match[]): Promise<Change[]> {
  const { feedId } = reading.views.checkpoint;
  const causesOf = ({ causes }: FeedRow): Position[] =>
    causes ? causes.split(',').map(Number) : [];
  const names = await reading.names(matches.flatMap(({ row }) => placeOfPair(row)));
  const headers = await reading.views.events.at(
    distinct(matches.flatMap(({ row }) => causesOf(row))),
  );
  const events = new Map(headers.map((header) => [header.position, headerFields(header)]));
  return matches.map(({ row, delta }) => {
    const { sequence, position, user, space, from, to } = row;
    // The names are those known when the change was made, so that an item never changes.
    const named = names.knownAt(position);
    return {
      cursor: encodeFeedCursor({ feedId, sequence, position }),
      sequence,
      position,
      ...named.user(user, from),
      ...named.space(space, from),
      from: formatTime(from),
      to: formatEnd(to),
      ...delta,
      correction: row.correction === 1,
      causes: causesOf(row).map((cause) => present(events.get(cause), 'the cause of a change')),
    };
  });
}
