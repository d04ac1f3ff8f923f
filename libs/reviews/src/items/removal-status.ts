import type { Period, Position, ValidTime } from '@whocould/domain';

export const REMOVAL_STATUSES = ['pending', 'verified', 'returned'] as const;
export type RemovalStatus = (typeof REMOVAL_STATUSES)[number];

/** A time in which one route gave access. `position` is the last of the events that began it. */
export interface AccessPeriod extends Period {
  readonly position: Position;
}

export interface RemovalState {
  readonly status: RemovalStatus;
  /** When the access ended or, for `returned`, came back. */
  readonly since?: ValidTime;
}

/** Judges a revocation by the periods of all routes together. */
export function judgeRemoval(
  periods: readonly AccessPeriod[],
  decided: { readonly time: ValidTime; readonly position: Position },
  now: ValidTime,
): RemovalState {
  const [last, earlier] = joinPeriods(periods.filter(({ from }) => from <= now)).reverse();
  if (!last || last.to <= now) {
    const isScheduled = periods.some(({ from }) => from > now);
    return isScheduled ? { status: 'pending' } : { status: 'verified', since: last?.to };
  }
  // A break that was over and on record before the decision is not the removal that it asked for.
  const isBack = earlier && (last.from > decided.time || last.position > decided.position);
  return isBack ? { status: 'returned', since: last.from } : { status: 'pending' };
}

/** The unbroken periods, oldest first. */
function joinPeriods(periods: readonly AccessPeriod[]): AccessPeriod[] {
  const joined: (AccessPeriod & { to: ValidTime })[] = [];
  for (const period of periods.toSorted((a, b) => a.from - b.from || a.position - b.position)) {
    const open = joined.at(-1);
    if (open && period.from <= open.to) open.to = Math.max(open.to, period.to);
    else joined.push({ ...period });
  }
  return joined;
}
