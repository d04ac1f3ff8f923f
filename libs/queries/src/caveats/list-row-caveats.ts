import {
  distinct,
  type EntityKey,
  lastMomentAt,
  type Fact,
  instantPeriod,
  isFromList,
  type Observation,
  Pair,
  type Period,
} from '@whocould/domain';
import { CandidateFinder, type LoadedHistory } from '@whocould/projection';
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
  const pairs = await loadPairs(snapshot, topic, later);
  const ambiguousLists = later.filter(({ time }) =>
    pairs.some((pair) => mayHaveHeldBriefly(pair.factsWithin(instantPeriod(time)))),
  );
  return [
    ...toBetweenListsCaveats(ambiguousLists),
    ...(await heldAfterDeletionCaveats(snapshot, pairs, topic.periods)),
  ];
}

/** The user-space pairs to inspect. */
async function loadPairs(
  snapshot: ReadSnapshot,
  { user, space }: CaveatTopic,
  lists: readonly Observation[],
): Promise<Pair[]> {
  const history = snapshot.history(space);
  let users = user === undefined ? [] : [user];
  if (user === undefined && space !== undefined)
    users = await findUsersInDoubt(snapshot, history, space, lists);
  const people = await history.loadPeople(users);
  const spacesByPerson = people.map((person) =>
    space === undefined ? [...person.spacesWithRoles()] : [space],
  );
  await history.loadSpaces(spacesByPerson.flat());
  return people.flatMap((person, index) =>
    (spacesByPerson[index] ?? []).map((key) => new Pair(person, key)),
  );
}

/** Those of a space's users who may have such a caveat, so that a question about the space need not load them all. */
async function findUsersInDoubt(
  { views, policies }: ReadSnapshot,
  history: LoadedHistory,
  space: EntityKey,
  lists: readonly Observation[],
): Promise<EntityKey[]> {
  const candidates = new CandidateFinder(views, policies);
  const linkedTo = (keys: EntityKey[]): Promise<EntityKey[]> =>
    candidates.users({ linkedTo: new Set(keys) });
  await history.loadSpaces([space]);
  if (history.entityHistory(space).register('deleted').facts.length > 0) return linkedTo([space]);

  const deleted = new Set(await views.marks.findMarked('held-after-deletion'));
  const holders = deleted.size > 0 ? await linkedTo([space]) : [];
  const groups = lists.length > 0 ? await candidates.groups(space) : [];
  await history.loadGroups(groups);
  const dates = new Set(lists.map(({ time }) => time));
  const changed = groups.filter((key) =>
    history.entityHistory(key).facts.some((fact) => isFromList(fact) && dates.has(fact.time)),
  );
  return distinct([...holders.filter((key) => deleted.has(key)), ...(await linkedTo(changed))]);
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
