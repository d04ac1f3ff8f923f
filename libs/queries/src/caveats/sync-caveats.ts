import { MIN_TIME, type Period, type ValidTime } from '@whocould/domain';
import { SYNC_PARTS, type SyncPart } from '@whocould/storage';
import { formatReadableTime } from '../responses/formatting';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

export interface SyncProblem {
  readonly part: SyncPart;
  /** Answers about later times may be wrong. */
  readonly since: ValidTime;
  readonly message: string;
}

const WORDING: Record<SyncPart, { what: string; effect: string }> = {
  events: { what: 'events', effect: 'Later changes are missing.' },
  snapshot: { what: 'lists', effect: 'Changes that no event reports are missing.' },
  archive: { what: 'archived events', effect: 'Older changes are missing.' },
  usage: { what: 'record of use', effect: 'Later use is missing.' },
};

/** The parts of the tenant's sync whose last attempt failed, or that are overdue. */
export async function findSyncProblems(snapshot: ReadSnapshot): Promise<SyncProblem[]> {
  const sync = await snapshot.sync();
  if (!sync) return [];
  const { status, now } = sync;
  return SYNC_PARTS.flatMap((part) => {
    const { doneTo, dueBy = Infinity, failure } = status[part] ?? {};
    if (failure === undefined && now <= dueBy) return [];
    const { what, effect } = WORDING[part];
    const read = `${status.system}'s ${what}`;
    const extent =
      doneTo === undefined
        ? `has not read all of ${read}`
        : `has read ${read} only up to ${formatReadableTime(doneTo)}`;
    const cause = failure === undefined ? 'It is overdue.' : `Its last attempt failed: ${failure}`;
    const message = `The sync ${extent}. ${effect} ${cause}`;
    return { part, since: doneTo ?? MIN_TIME, message };
  });
}

export async function syncCaveats(
  snapshot: ReadSnapshot,
  periods: readonly Period[],
  parts: readonly SyncPart[] = ['events', 'snapshot', 'archive'],
): Promise<Caveat[]> {
  const isAffected = ({ part, since }: SyncProblem): boolean =>
    parts.includes(part) && periods.some(({ to }) => to > since);
  return (await findSyncProblems(snapshot))
    .filter(isAffected)
    .map(({ message }) => ({ kind: 'stale-sync', message }));
}
