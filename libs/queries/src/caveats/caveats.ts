import { MIN_TIME, type Period } from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { conflictCaveats } from './import-conflicts';
import { findBetweenListsCaveats, doubtedListCaveats, nextListCaveats } from './list-caveats';
import { listRowCaveats } from './list-row-caveats';
import { isKnownToHaveNoLookalikes, lookalikeCaveats } from './lookalikes';
import { overruledSnapshotCaveats } from './overruled-snapshots';
import { quarantineCaveats, readWaitingChanges } from './quarantine-caveats';
import {
  beforePolicyCaveats,
  beforeRecordCaveats,
  isKnownToBeOnRecord,
  notYetOnRecordCaveats,
} from './record-caveats';
import { shareCaveats } from './share-caveats';
import type { CaveatTopic } from './caveat-topic';
import { appCaveats } from './app-caveats';
import { syncCaveats } from './sync-caveats';
import { freedSeatCaveats, hasSnapshotsOrSync } from './seat-caveats';
import { doubtedGroupCaveats } from './group-caveats';

type CaveatFinder = (snapshot: ReadSnapshot, topic: CaveatTopic) => Promise<Caveat[]>;

/** Most tenants have no cause for most caveats. So each finder comes with a test of whether it can find any. */
const FINDERS: readonly [CaveatFinder, isNeeded: (snapshot: ReadSnapshot) => Promise<unknown>][] = [
  [observationCaveats, async (snapshot) => (await snapshot.observations()).length],
  [shareCaveats, async (snapshot) => (await snapshot.spacesWithShares()).size],
  [(snapshot, { periods }) => syncCaveats(snapshot, periods), (snapshot) => snapshot.sync()],
  [quarantineCaveats, async (snapshot) => (await readWaitingChanges(snapshot))?.size],
  [freedSeatCaveats, hasSnapshotsOrSync],
  [doubtedGroupCaveats, async (snapshot) => (await snapshot.observationFacts()).length],
  [conflictCaveats, async (snapshot) => (await snapshot.disputedImports()).length],
];

const neededFinders = new WeakMap<ReadSnapshot, Promise<CaveatFinder[]>>();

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
  if (!topic.isOnRecord && !isKnownToBeOnRecord(snapshot, topic, first.from))
    caveats.push(...(await notYetOnRecordCaveats(snapshot, topic, first)));
  if (scope?.fields.resourceOnRecord === false) {
    const message =
      'No share names that resource, and no such app is on record, so only membership counted. Check its spelling.';
    caveats.push({ kind: 'unknown-resource', message });
  }
  if (scope?.app) caveats.push(...(await appCaveats(snapshot, scope, scope.app, first)));
  let finders = neededFinders.get(snapshot);
  if (!finders) neededFinders.set(snapshot, (finders = selectFinders(snapshot)));
  for (const find of await finders) caveats.push(...(await find(snapshot, topic)));
  if (!isKnownToHaveNoLookalikes(snapshot, topic))
    caveats.push(...(await lookalikeCaveats(snapshot, topic)));
  return caveats;
}

async function selectFinders(snapshot: ReadSnapshot): Promise<CaveatFinder[]> {
  const finders: CaveatFinder[] = [];
  for (const [finder, isNeeded] of FINDERS) if (await isNeeded(snapshot)) finders.push(finder);
  return finders;
}

/** The caveats that come from lists and snapshots. */
async function observationCaveats(snapshot: ReadSnapshot, topic: CaveatTopic): Promise<Caveat[]> {
  const observations = await snapshot.observations();
  const access = topic.scope?.access ?? snapshot.access;
  const changed = await findBetweenListsCaveats(access, observations, topic);
  return [
    ...changed,
    ...(await listRowCaveats(snapshot, observations, topic, changed.length > 0)),
    ...doubtedListCaveats(observations, topic.periods),
    ...(await overruledSnapshotCaveats(snapshot, topic)),
  ];
}

/** The caveats of tenant-wide figures. It skips the checks that would search users or spaces. */
export async function findTenantCaveats(snapshot: ReadSnapshot, period: Period): Promise<Caveat[]> {
  return [
    ...beforeRecordCaveats(snapshot, period.from),
    ...nextListCaveats(await snapshot.observations(), period),
    ...doubtedListCaveats(await snapshot.observations(), [period]),
    ...(await syncCaveats(snapshot, [period])),
    ...(await quarantineCaveats(snapshot, { periods: [period] })),
  ];
}

/** Removes caveats that have the same message. */
export function distinctCaveats(caveats: readonly Caveat[]): Caveat[] {
  return [...new Map(caveats.map((caveat) => [caveat.message, caveat])).values()];
}
