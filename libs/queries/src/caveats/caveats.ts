import { MIN_TIME, type Period } from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { conflictCaveats } from './import-conflicts';
import { findBetweenListsCaveats, doubtedListCaveats } from './list-caveats';
import { listRowCaveats } from './list-row-caveats';
import { lookalikeCaveats } from './lookalikes';
import { overruledSnapshotCaveats } from './overruled-snapshots';
import { quarantineCaveats } from './quarantine-caveats';
import { beforePolicyCaveats, beforeRecordCaveats, notYetOnRecordCaveats } from './record-caveats';
import { shareCaveats } from './share-caveats';
import type { CaveatTopic } from './caveat-topic';
import { appCaveats } from './app-caveats';
import { syncCaveats } from './sync-caveats';
import { freedSeatCaveats } from './seat-caveats';
import { doubtedGroupCaveats } from './group-caveats';

/** Collects the caveats of an answer: every known reason why it may be wrong or incomplete. */
export async function findCaveats(snapshot: ReadSnapshot, topic: CaveatTopic): Promise<Caveat[]> {
  const { periods, action, scope } = topic;
  const [first] = periods;
  // A question about all time starts where the record starts, so it gets no "before the record" caveat.
  const caveats = beforeRecordCaveats(
    snapshot,
    first.from === MIN_TIME ? snapshot.beginning.start : first.from,
  );
  if (action !== undefined) caveats.push(...beforePolicyCaveats(snapshot, first, action));
  if (!topic.isOnRecord) caveats.push(...(await notYetOnRecordCaveats(snapshot, topic, first)));
  const observations = await snapshot.observations();
  if (observations.length > 0) {
    const changed = await findBetweenListsCaveats(
      scope?.access ?? snapshot.access,
      observations,
      topic,
    );
    caveats.push(
      ...changed,
      ...(await listRowCaveats(snapshot, observations, topic, changed.length > 0)),
    );
    caveats.push(
      ...doubtedListCaveats(observations, periods),
      ...(await overruledSnapshotCaveats(snapshot, topic)),
    );
  }
  if (scope?.fields.resourceOnRecord === false) {
    const message =
      'No share names that resource, and no such app is on record, so only membership counted. Check its spelling.';
    caveats.push({ kind: 'unknown-resource', message });
  } else if (!topic.ignoresShares && scope?.fields.resource === undefined) {
    caveats.push(...(await shareCaveats(snapshot, topic)));
  }
  if (scope?.app) caveats.push(...(await appCaveats(snapshot, scope, scope.app, first)));
  caveats.push(
    ...(await syncCaveats(snapshot, periods)),
    ...(await quarantineCaveats(snapshot, topic)),
    ...(await freedSeatCaveats(snapshot, topic)),
    ...(await doubtedGroupCaveats(snapshot, topic)),
    ...(await conflictCaveats(snapshot, topic)),
    ...(await lookalikeCaveats(snapshot, topic)),
  );
  return caveats;
}

/** The caveats of tenant-wide figures. It skips the checks that would search users or spaces. */
export async function findTenantCaveats(snapshot: ReadSnapshot, period: Period): Promise<Caveat[]> {
  return [
    ...beforeRecordCaveats(snapshot, period.from),
    ...doubtedListCaveats(await snapshot.observations(), [period]),
    ...(await syncCaveats(snapshot, [period])),
    ...(await quarantineCaveats(snapshot, { periods: [period] })),
  ];
}

/** Removes caveats that have the same message. */
export function distinctCaveats(caveats: readonly Caveat[]): Caveat[] {
  return [...new Map(caveats.map((caveat) => [caveat.message, caveat])).values()];
}
