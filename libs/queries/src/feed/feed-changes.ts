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
import { headerFields } from '../responses/fields';
import { placeOfPair } from '../responses/paging';
import type { FeedChange } from '../responses/shared-schemas';
import type { Reading } from '../snapshot/reading';
import { encodeFeedCursor } from './feed-cursor';

const MIN_ROWS_PER_SCAN = 200;

interface Match {
  readonly row: FeedRow;
  readonly delta: Delta;
}

export async function feedLengthAt({ views }: Reading, position: Position): Promise<number> {
  const { feedLength, position: latest } = views.checkpoint;
  return position === latest ? feedLength : views.feed.lengthAt(position, feedLength);
}

export async function findMatches(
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

export async function describeChanges(
  reading: Reading,
  matches: readonly Match[],
): Promise<FeedChange[]> {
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
