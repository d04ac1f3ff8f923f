import {
  endOf,
  type Fact,
  instant,
  isListed,
  type Observation,
  Pair,
  type Period,
} from '@whocould/domain';
import { Candidates } from '@whocould/projection';
import type { Caveat } from '../responses/shared-schemas';
import { readableTime } from '../responses/wording';
import type { Reading } from '../snapshot/reading';
import { betweenListsCaveats, observationsAfter } from './list-caveats';
import type { Topic } from './topic';

/** Doubts that leave no trace in the access view, and show only in the rows of the lists themselves. */
export async function listedRowCaveats(
  reading: Reading,
  observations: readonly Observation[],
  topic: Topic,
  isBetweenLists: boolean,
): Promise<Caveat[]> {
  const lists = observations.filter(({ list }) => list !== null);
  const later = isBetweenLists ? [] : observationsAfter(lists, topic.periods);
  if (lists.length === 0 || (topic.isOnRecord && later.length === 0)) return [];
  const pairs = await pairsOf(reading, topic);
  const crossed = later.filter(({ time }) =>
    pairs.some((pair) => mayCross(pair.factsWithin(instant(time)))),
  );
  return [
    ...betweenListsCaveats(crossed),
    ...(await heldAfterDeletion(reading, pairs, topic.periods)),
  ];
}

/** For a question about a space alone, its users are looked at only if the space was ever deleted. */
async function pairsOf(reading: Reading, { user, space }: Topic): Promise<Pair[]> {
  const history = reading.history(space);
  if (space !== undefined) await history.loadSpaces([space]);
  const wasDeleted =
    space !== undefined && history.dossier(space).register('deleted').facts.length > 0;
  const holders = (): Promise<number[]> =>
    new Candidates(reading.views, reading.policies).users({
      linkedTo: new Set(space === undefined ? [] : [space]),
    });
  const people = await history.people(
    user === undefined ? (wasDeleted ? await holders() : []) : [user],
  );
  const places = people.map((person) =>
    space === undefined ? [...person.spacesWithRoles()] : [space],
  );
  await history.loadSpaces(places.flat());
  return people.flatMap((person, index) =>
    (places[index] ?? []).map((key) => new Pair(person, key)),
  );
}

/** Someone joined a group and it lost its role, or the reverse. In one order of the two, they held the role for a while. */
function mayCross(facts: readonly Fact[]): boolean {
  const rows = facts.filter(isListed);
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

async function heldAfterDeletion(
  reading: Reading,
  pairs: readonly Pair[],
  periods: readonly Period[],
): Promise<Caveat[]> {
  for (const pair of pairs) {
    for (const moment of periods.map(({ to }) => endOf(to - 1))) {
      const deletion = pair.person.own.deletionAt(moment) ?? pair.space.deletionAt(moment);
      if (!deletion || pair.routesAt(moment).length === 0) continue;
      const names = await reading.names([pair.person.key, pair.space.key]);
      const named = (key: number): string => names.label(key, deletion.time) ?? names.id(key);
      const message = `${named(deletion.entity)} was deleted on ${readableTime(deletion.time)}, which counts. But a later list or event still gives ${named(pair.person.key)} a role in ${named(pair.space.key)}.`;
      return [{ kind: 'held-after-deletion', message }];
    }
  }
  return [];
}
