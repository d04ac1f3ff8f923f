import {
  type ActionDelta,
  diffStandings,
  distinct,
  FOREVER,
  formatTime,
  type Position,
  type RecordedTime,
} from '@whocould/domain';
import type { DueChange, FeedRow } from '@whocould/storage';
import { pairSortKey } from '../responses/paging';
import type { ChangeMeaning, SpaceFields, UserFields } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { toChangeMeaning } from './change-meaning';
import { causesOf } from './feed-changes';

const ROWS_PER_SCAN = 2000;

/** What an end date or a scheduled event did when its time came. */
export interface TimedChange extends UserFields, SpaceFields, ActionDelta, ChangeMeaning {
  readonly at: string;
  readonly position: Position;
}

/**
 * Looks through the next part of the feed for instants that lay ahead when they were recorded, and that
 * come after `since`. `scanned` is the sequence number that it reached, which is at most `upTo`.
 */
export async function findDueChanges(
  snapshot: ReadSnapshot,
  ids: { user?: string; space?: string },
  { after, upTo }: { after: number; upTo: number },
  since: RecordedTime,
): Promise<{ dues: DueChange[]; scanned: number }> {
  const { feed, events, offset } = snapshot.views;
  const scanned = Math.min(offset.feedLength, upTo, after + ROWS_PER_SCAN);
  const rows = await feed.scan(
    { ...(await snapshot.filter(ids)), turningAfter: since },
    after,
    scanned,
    ROWS_PER_SCAN,
  );
  const originOf = (row: FeedRow): Position => causesOf(row)[0] ?? row.position;
  const headers = await events.at(distinct(rows.map(originOf)));
  const recorded = new Map(headers.map(({ position, recordedAt }) => [position, recordedAt]));
  const names = await snapshot.names(rows.flatMap(pairSortKey));
  const dues = rows.flatMap((row) =>
    [row.from, row.to]
      .filter((time) => time < FOREVER && time > Math.max(since, recorded.get(originOf(row)) ?? 0))
      .map((time) => ({ time, user: names.id(row.user), space: names.id(row.space) })),
  );
  return { dues, scanned };
}

/** Undefined if nothing changes at that instant after all, as when the grant was revoked early or extended. */
export async function findTimedChange(
  snapshot: ReadSnapshot,
  due: DueChange,
  action: string | undefined,
): Promise<TimedChange | undefined> {
  const { time } = due;
  const pair = await snapshot.pair(due);
  const before = await snapshot.access.standingAt(pair, time - 1);
  const after = await snapshot.access.standingAt(pair, time);
  const delta = diffStandings(before, after, action);
  if (!delta) return undefined;
  const names = await snapshot.names([pair.user, pair.space]);
  const where = names.label(pair.space, time) ?? due.space;
  return {
    ...names.user(pair.user, time),
    ...names.space(pair.space, time),
    at: formatTime(time),
    position: snapshot.position,
    ...delta,
    ...toChangeMeaning({ before, after, delta }, where, 'a date that was set in advance has come'),
  };
}
