import {
  lastMomentAt,
  type Fact,
  instantPeriod,
  isFromList,
  type Observation,
  Pair,
  type Period,
} from '@whocould/domain';
import { CandidateFinder } from '@whocould/projection';
import type { Caveat } from '../responses/shared-schemas';
import { formatReadableTime } from '../responses/formatting';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { toBetweenListsCaveats, observationsCovering } from './list-caveats';
import type { CaveatTopic } from './caveat-topic';

/** Caveats that the access view cannot reveal, and that need the imported lists' own rows. */
export async function listRowCaveats(
  snapshot: ReadSnapshot,
  observations: readonly Observation[],
  topic: CaveatTopic,
  isBetweenLists: boolean,
): Promise<Caveat[]> {
  const lists = observations.filter(({ list }) => list !== null);
  const later = isBetweenLists ? [] : observationsCovering(lists, topic.periods);
  if (lists.length === 0 || (topic.isOnRecord && later.length === 0)) return [];
  const pairs = await loadPairs(snapshot, topic);
  const ambiguousLists = later.filter(({ time }) =>
    pairs.some((pair) => mayHaveHeldBriefly(pair.factsWithin(instantPeriod(time)))),
  );
  return [
    ...toBetweenListsCaveats(ambiguousLists),
    ...(await heldAfterDeletionCaveats(snapshot, pairs, topic.periods)),
  ];
}

/** The user-space pairs to inspect. Without a user, a space's users count only if it was ever deleted. */
async function loadPairs(snapshot: ReadSnapshot, { user, space }: CaveatTopic): Promise<Pair[]> {
  const history = snapshot.history(space);
  if (space !== undefined) await history.loadSpaces([space]);
  const wasDeleted =
    space !== undefined && history.entityHistory(space).register('deleted').facts.length > 0;
  const findHolders = (): Promise<number[]> =>
    new CandidateFinder(snapshot.views, snapshot.policies).users({
      linkedTo: new Set(space === undefined ? [] : [space]),
    });
  const people = await history.loadPeople(
    user === undefined ? (wasDeleted ? await findHolders() : []) : [user],
  );
  const spacesByPerson = people.map((person) =>
    space === undefined ? [...person.spacesWithRoles()] : [space],
  );
  await history.loadSpaces(spacesByPerson.flat());
  return people.flatMap((person, index) =>
    (spacesByPerson[index] ?? []).map((key) => new Pair(person, key)),
  );
}

/**
 * Whether the same list shows a user joining a group and the group losing its role, or the reverse. The
 * order is unknown, so the user may have held the role in between.
 */
function mayHaveHeldBriefly(facts: readonly Fact[]): boolean {
  const rows = facts.filter(isFromList);
  const isGain = ({ value }: Fact): boolean => value !== null;
  return rows.some(
    (row) =>
      row.attribute === 'member' &&
      rows.some(
        (other) =>
          isGain(other) !== isGain(row) &&
          (other.attribute === 'role' || other.entity !== row.entity),
      ),
  );
}

async function heldAfterDeletionCaveats(
  snapshot: ReadSnapshot,
  pairs: readonly Pair[],
  periods: readonly Period[],
): Promise<Caveat[]> {
  for (const pair of pairs) {
    for (const moment of periods.map(({ to }) => lastMomentAt(to - 1))) {
      const deletion = pair.person.ownHistory.deletionAt(moment) ?? pair.space.deletionAt(moment);
      if (!deletion || pair.grantPathsAt(moment).length === 0) continue;
      const names = await snapshot.names([pair.person.key, pair.space.key]);
      const displayName = (key: number): string => names.label(key, deletion.time) ?? names.id(key);
      const message = `${displayName(deletion.entity)} was deleted on ${formatReadableTime(deletion.time)}, which counts. But a later list or event still gives ${displayName(pair.person.key)} a role in ${displayName(pair.space.key)}.`;
      return [{ kind: 'held-after-deletion', message }];
    }
  }
  return [];
}
