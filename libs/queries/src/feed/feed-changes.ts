import { setImmediate } from 'node:timers/promises';
import {
  chunksOf,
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
import { type CauseSources, loadCauseDescriber } from './cause-describer';
import { type StandingChange, toChangeMeaning } from './change-meaning';
import { encodeFeedCursor } from './feed-cursor';

const MIN_ROWS_PER_SCAN = 200;
const CHANGES_PER_TURN = 1000;

interface FeedMatch extends StandingChange {
  readonly row: FeedRow;
}

export function causesOf({ causes }: FeedRow): Position[] {
  return causes ? causes.split(',').map(Number) : [];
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
  const changes = new Map<string, StandingChange | null>();
  const rowsPerScan = Math.max(count, MIN_ROWS_PER_SCAN);
  let after = start;
  let upTo = end;
  for (;;) {
    const rows = await snapshot.views.feed.scan(filter, after, upTo, rowsPerScan);
    const standings = await snapshot.standings(
      rows.flatMap((row) => [row.before ?? [], row.after ?? []]).flat(),
    );
    for (const row of rows) {
      const change = getOrAdd(changes, [row.before, row.after].join(), () => {
        const [was, is] = [row.before, row.after].map((key) =>
          key === null ? undefined : ensureDefined(standings.get(key), 'a standing'),
        );
        const delta = diffStandings(was, is, action);
        return delta ? { before: was, after: is, delta } : null;
      });
      if (change && matches.push({ row, ...change }) === count) return matches;
    }
    const last = rows[rowsPerScan - 1];
    if (!last) return matches;
    [after, upTo] = filter.order === 'desc' ? [after, last.sequence - 1] : [last.sequence, upTo];
    await setImmediate();
  }
}

export async function toFeedChanges(
  snapshot: ReadSnapshot,
  sources: CauseSources,
  matches: readonly FeedMatch[],
): Promise<FeedChange[]> {
  const changes: FeedChange[] = [];
  for (const chunk of chunksOf(matches, CHANGES_PER_TURN)) {
    if (changes.length > 0) await setImmediate();
    changes.push(...(await describeMatches(snapshot, sources, chunk)));
  }
  return changes;
}

async function describeMatches(
  snapshot: ReadSnapshot,
  sources: CauseSources,
  matches: readonly FeedMatch[],
): Promise<FeedChange[]> {
  const { feedId } = snapshot.views.offset;
  const names = await snapshot.names(matches.flatMap(({ row }) => pairSortKey(row)));
  const headers = await snapshot.views.events.at(
    distinct(matches.flatMap(({ row }) => causesOf(row))),
  );
  const events = new Map(headers.map((header) => [header.position, header]));
  const changes = matches.map((match) => ({
    match,
    user: names.id(match.row.user),
    space: names.id(match.row.space),
    from: match.row.from,
    position: match.row.position,
    causes: causesOf(match.row).map((cause) =>
      ensureDefined(events.get(cause), 'the cause of a change'),
    ),
  }));
  const describer = await loadCauseDescriber(snapshot, sources, changes);
  return changes.map((change) => {
    const { sequence, position, user, space, from, to, correction } = change.match.row;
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
      ...change.match.delta,
      ...toChangeMeaning(
        change.match,
        (named.label(space, from) ?? change.space) + describer.endOf(change, to),
        describer.reasonFor(change),
      ),
      correction: correction === 1,
      causes: change.causes.map(headerFields),
    };
  });
}
