import { setImmediate } from 'node:timers/promises';
import {
  type ActionDelta,
  diffStandings,
  distinct,
  ensureDefined,
  formatEnd,
  formatTime,
  getOrAdd,
  type Position,
} from '@whocould/domain';
import type { FeedFilter, FeedRow } from '@whocould/storage';
import { headerFields } from '../responses/fields';
import { pairSortKey } from '../responses/paging';
import type { FeedChange } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { encodeFeedCursor } from './feed-cursor';

const MIN_ROWS_PER_SCAN = 200;

interface FeedMatch {
  readonly row: FeedRow;
  readonly delta: ActionDelta;
}

export async function feedLengthAt({ views }: ReadSnapshot, position: Position): Promise<number> {
  const { feedLength, position: latest } = views.offset;
  return position === latest ? feedLength : views.feed.lengthAt(position, feedLength);
}

export async function findFeedMatches(
  snapshot: ReadSnapshot,
  filter: FeedFilter,
  action: string | undefined,
  { start, end, count }: { start: number; end: number; count: number },
): Promise<FeedMatch[]> {
  const matches: FeedMatch[] = [];
  const deltas = new Map<string, ActionDelta | null>();
  const rowsPerScan = Math.max(count, MIN_ROWS_PER_SCAN);
  let after = start;
  let upTo = end;
  for (;;) {
    const rows = await snapshot.views.feed.scan(filter, after, upTo, rowsPerScan);
    const standings = await snapshot.standings(
      rows.flatMap((row) => [row.before ?? [], row.after ?? []]).flat(),
    );
    for (const row of rows) {
      const delta = getOrAdd(deltas, [row.before, row.after].join(), () => {
        const [was, is] = [row.before, row.after].map((key) =>
          key === null ? undefined : ensureDefined(standings.get(key), 'a standing'),
        );
        return diffStandings(was, is, action) ?? null;
      });
      if (delta && matches.push({ row, delta }) === count) return matches;
    }
    const last = rows[rowsPerScan - 1];
    if (!last) return matches;
    [after, upTo] = filter.order === 'desc' ? [after, last.sequence - 1] : [last.sequence, upTo];
    await setImmediate();
  }
}

export async function toFeedChanges(
  snapshot: ReadSnapshot,
  matches: readonly FeedMatch[],
): Promise<FeedChange[]> {
  const { feedId } = snapshot.views.offset;
  const causesOf = ({ causes }: FeedRow): Position[] =>
    causes ? causes.split(',').map(Number) : [];
  const names = await snapshot.names(matches.flatMap(({ row }) => pairSortKey(row)));
  const headers = await snapshot.views.events.at(
    distinct(matches.flatMap(({ row }) => causesOf(row))),
  );
  const events = new Map(headers.map((header) => [header.position, headerFields(header)]));
  return matches.map(({ row, delta }) => {
    const { sequence, position, user, space, from, to } = row;
    // Use the names known when the change was made, so that a feed item reads the same every time.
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
      causes: causesOf(row).map((cause) =>
        ensureDefined(events.get(cause), 'the cause of a change'),
      ),
    };
  });
}
