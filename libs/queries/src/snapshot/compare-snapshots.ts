import {
  ascending,
  type ActionDelta,
  diffStandings,
  diffSpans,
  distinct,
  type EntityKey,
  ChangeImpact,
  Pair,
  type Period,
  ensureDefined,
  computeProfileSpans,
  computeStandingSpans,
} from '@whocould/domain';
import {
  assessImpact,
  type BatchChanges,
  CandidateFinder,
  EntityHistoryCache,
} from '@whocould/projection';
import type { PairKey } from '@whocould/storage';
import type { ReadSnapshot } from './read-snapshot';

export interface AccessDifference extends PairKey, Period {
  readonly delta: ActionDelta;
  /** The user and space as the later snapshot has them. */
  readonly pair: Pair;
}

/** Keeps groups and spaces between the calls that compare one pair of positions. */
export class ComparisonCaches {
  readonly before = new EntityHistoryCache();
  readonly after = new EntityHistoryCache();
}

/** Finds the intervals in which two snapshots give these users different access. */
export async function findAccessDifferences(
  [before, after]: readonly [ReadSnapshot, ReadSnapshot],
  users: readonly EntityKey[],
  period: Period,
  onlySpaces: readonly EntityKey[] | undefined,
  caches: ComparisonCaches,
): Promise<AccessDifference[]> {
  const historyBefore = before.historyWithCache(caches.before);
  const historyAfter = after.historyWithCache(caches.after);
  const peopleBefore = await historyBefore.loadPeople(users);
  const peopleAfter = await historyAfter.loadPeople(users);
  const findSpacesAfter = await new CandidateFinder(after.views, after.policies).loadSpaceLookup(
    peopleAfter,
  );
  // Search the earlier facts too, since a retraction can remove a space from the later ones.
  const findSpacesBefore = await new CandidateFinder(after.views, after.policies).loadSpaceLookup(
    peopleBefore,
  );
  const spacesOf = peopleAfter.map((person, index) =>
    distinct(
      onlySpaces ?? [
        ...findSpacesAfter(person),
        ...findSpacesBefore(ensureDefined(peopleBefore[index], 'the person')),
      ],
    ).sort(ascending),
  );
  for (const history of [historyBefore, historyAfter])
    await history.loadSpaces(distinct(spacesOf.flat()));

  return peopleAfter.flatMap((person, index) => {
    const personBefore = ensureDefined(peopleBefore[index], 'the person');
    const oldProfiles = computeProfileSpans(personBefore, period);
    const profiles = computeProfileSpans(person, period);
    return ensureDefined(spacesOf[index], 'their spaces').flatMap((space) => {
      const pair = new Pair(person, space);
      const changes = diffSpans(
        computeStandingSpans(new Pair(personBefore, space), period, oldProfiles),
        computeStandingSpans(pair, period, profiles),
      );
      return changes.flatMap(({ from, to, ...standings }) => {
        const delta = diffStandings(standings.before, standings.after);
        return delta ? [{ user: person.key, space, from, to, delta, pair }] : [];
      });
    });
  });
}

/** The users whose access may have been changed by the events after position `since`. */
export async function findAffectedUsers(
  after: ReadSnapshot,
  since: number,
  { touched, retracted }: BatchChanges,
): Promise<EntityKey[]> {
  const impact = await assessImpact(new ChangeImpact(since), touched, () => after.history());
  const candidates = new CandidateFinder(after.views, after.policies);
  return distinct([
    ...(await candidates.users(impact.affectedUsers)),
    ...(await candidates.users(retracted.affectedUsers)),
  ]).sort(ascending);
}
