import {
  decide,
  DENY,
  FOREVER,
  intersectPeriods,
  MIN_TIME,
  NO_LICENCE,
  type Standing,
} from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { CaveatTopic } from './caveat-topic';

const MESSAGE =
  "Someone here lost their licence, which counts as no access. But the tenant's licence settings are not on record for this time, and it may let people in without a seat.";

/** Only such a tenant can lack settings that its source has. */
export async function hasSnapshotsOrSync(snapshot: ReadSnapshot): Promise<boolean> {
  return snapshot.beginning.baseline < FOREVER || (await snapshot.sync()) !== undefined;
}

/** Warns of a denial for lack of a licence, in a tenant whose snapshots did not give its default licence. */
export async function freedSeatCaveats(
  snapshot: ReadSnapshot,
  topic: CaveatTopic,
): Promise<Caveat[]> {
  const { user, space, action, scope, periods } = topic;
  const first = (await snapshot.observationFacts()).find(
    ({ attribute }) => attribute === 'default-licence',
  );
  const unrecorded = { from: MIN_TIME, to: first?.time ?? FOREVER };
  for (const period of periods.flatMap((each) => intersectPeriods(each, unrecorded) ?? [])) {
    for await (const spans of (scope?.access ?? snapshot.access).scan({ user, space }, period)) {
      if (spans.some(({ value }) => wouldChangeWithLicence(value, action)))
        return [{ kind: 'freed-seat', message: MESSAGE }];
    }
  }
  return [];
}

function wouldChangeWithLicence(
  { policy, circumstances }: Standing,
  action: string | undefined,
): boolean {
  if (circumstances.licence !== NO_LICENCE || circumstances.roles.length === 0) return false;
  return (
    action === undefined ||
    decide(policy, { ...circumstances, licence: null, adminRoles: [] }, action) !== DENY
  );
}
