// The feed is stored in runs: consecutive changes of one user at one position, packed into one row. A row for
// each change took twice the room, and was a third of the writing in a large import.
//
// `changes` holds ";space,start,length,before,after,correction,causes" for each change. `start` counts from the
// start of the change before, or from `earliest`. A field is empty for zero, for none, and for an open end.
import type { Tables } from '@whocould/database';
import { type EntityKey, FOREVER, type Period, type Position } from '@whocould/domain';
import type { PairKey } from './access-table';
import type { StandingKey } from './standing-table';

/** Keeps a row under 1,000 bytes, past which SQLite gives it a page of its own. */
export const MAX_RUN_LENGTH = 20;

export interface FeedRow extends PairKey, Period {
  readonly sequence: number;
  readonly position: Position;
  readonly before: StandingKey | null;
  readonly after: StandingKey | null;
  /** Positions, separated by commas. */
  readonly causes: string;
  /** 1 or 0. */
  readonly correction: number;
}

/** `last` is the sequence number of its last change. `earliest` and `latest` bound the times at which access turns. */
export type FeedRun = Omit<Tables['feed_runs'], 'tenant'>;

/** The rows must have consecutive sequence numbers. */
export function packRuns(rows: readonly FeedRow[]): FeedRun[] {
  const runs: FeedRun[] = [];
  let first = 0;
  rows.forEach((row, index) => {
    const next = rows[index + 1];
    const goesOn = next?.user === row.user && next.position === row.position;
    if (goesOn && index + 1 - first < MAX_RUN_LENGTH) return;
    runs.push(packRun(rows.slice(first, index + 1), row));
    first = index + 1;
  });
  return runs;
}

function packRun(rows: readonly FeedRow[], { sequence, position, user }: FeedRow): FeedRun {
  let earliest = Infinity;
  let latest = -Infinity;
  for (const { from, to } of rows) {
    earliest = Math.min(earliest, from);
    latest = Math.max(latest, to < FOREVER ? to : from);
  }
  let previous = earliest;
  let changes = '';
  for (const { space, from, to, before, after, correction, causes } of rows) {
    const length = to < FOREVER ? to - from : '';
    changes += `;${space},${from - previous || ''},${length},${before ?? ''},${after ?? ''},${correction || ''},${causes}`;
    previous = from;
  }
  return { last: sequence, position, user, earliest, latest, changes };
}

export function unpackRun({ last, position, user, earliest, changes }: FeedRun): FeedRow[] {
  const parts = changes.split(';').slice(1);
  let from = earliest;
  return parts.map((part, index) => {
    const [space, start, length, before, after, correction, ...causes] = part.split(',');
    from += Number(start);
    return {
      sequence: last - parts.length + 1 + index,
      position,
      user,
      space: Number(space),
      from,
      to: length ? from + Number(length) : FOREVER,
      before: before ? Number(before) : null,
      after: after ? Number(after) : null,
      causes: causes.join(),
      correction: Number(correction),
    };
  });
}

/** A `like` pattern for the runs that have a change in the space. */
export function runPatternOf(space: EntityKey): string {
  return `%;${space},%`;
}
