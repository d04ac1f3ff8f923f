import {
  ascending,
  type Delta,
  deltaBetween,
  differences,
  distinct,
  type EntityKey,
  Impact,
  Pair,
  type Period,
  present,
  profilesOf,
  standingsOf,
} from '@whocould/domain';
import { assess, Candidates, type FactRecorder } from '@whocould/projection';
import type { PairKey } from '@whocould/storage';
import type { Reading } from './reading';

export interface Discrepancy extends PairKey, Period {
  readonly delta: Delta;
  /** As the later reading has it. */
  readonly pair: Pair;
}

/** Where two states of knowledge decide differently for these users. */
export async function discrepancies(
  [before, after]: readonly [Reading, Reading],
  users: readonly EntityKey[],
  period: Period,
  onlySpaces?: readonly EntityKey[],
): Promise<Discrepancy[]> {
  const [past, now] = [before.history(), after.history()];
  const [were, are] = [await past.people(users), await now.people(users)];
  const finder = await new Candidates(after.views, after.policies).spacesFinder(are);
  // A retraction takes spaces out of the later facts.
  const earlier = await new Candidates(after.views, after.policies).spacesFinder(were);
  const spacesOf = are.map((person, index) =>
    distinct(
      onlySpaces ?? [...finder(person), ...earlier(present(were[index], 'the person'))],
    ).sort(ascending),
  );
  for (const history of [past, now]) await history.loadSpaces(distinct(spacesOf.flat()));

  return are.flatMap((person, index) => {
    const was = present(were[index], 'the person');
    const [oldProfiles, profiles] = [profilesOf(was, period), profilesOf(person, period)];
    return present(spacesOf[index], 'their spaces').flatMap((space) => {
      const pair = new Pair(person, space);
      const changes = differences(
        standingsOf(new Pair(was, space), period, oldProfiles),
        standingsOf(pair, period, profiles),
      );
      return changes.flatMap(({ from, to, ...standings }) => {
        const delta = deltaBetween(standings.before, standings.after);
        return delta ? [{ user: person.key, space, from, to, delta, pair }] : [];
      });
    });
  });
}

/** Whose access the events that were recorded after a position may have changed. */
export async function usersTouched(
  after: Reading,
  since: number,
  { touched, retractions }: FactRecorder,
): Promise<EntityKey[]> {
  const impact = await assess(new Impact(since), touched, () => after.history());
  const candidates = new Candidates(after.views, after.policies);
  return distinct([
    ...(await candidates.users(impact.audience)),
    ...(await candidates.users(retractions.impact.audience)),
  ]).sort(ascending);
}
