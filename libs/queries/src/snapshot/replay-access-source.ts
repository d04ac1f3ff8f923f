import { setImmediate } from 'node:timers/promises';
import {
  ascending,
  chunksOf,
  computeProfileSpans,
  computeStandingSpans,
  ensureDefined,
  type EntityKey,
  lastMomentAt,
  Pair,
  type Period,
  type Standing,
  type ValidTime,
  type Resource,
} from '@whocould/domain';
import { CandidateFinder } from '@whocould/projection';
import type { AccessRowKey, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';

const USERS_PER_CHUNK = 100;

/** Computes access from the facts, with the projector's code. Used for past positions and for resources. */
export class ReplayAccessSource implements AccessSource {
  /** With a resource, its shares count too. The access view does not store those. */
  constructor(
    private readonly snapshot: SnapshotData,
    private readonly resource?: Resource,
  ) {}

  async pair({ user, space }: PairKey): Promise<Pair> {
    const history = this.snapshot.history(space);
    const [person] = await history.loadPeople([user]);
    await history.loadSpaces([space]);
    return new Pair(ensureDefined(person, 'the person'), space, this.resource);
  }

  async standingAt(key: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const pair = await this.pair(key);
    return pair.standingAt(lastMomentAt(at), pair.person.profileAt(lastMomentAt(at)));
  }

  async *scan(
    filter: Partial<PairKey>,
    period: Period,
    after?: AccessRowKey,
  ): AsyncGenerator<AccessSpan[]> {
    const candidates = new CandidateFinder(this.snapshot.views, this.snapshot.policies);
    const users = (
      await findCandidateUsers(this.snapshot, candidates, filter, this.resource)
    ).filter((user) => !after || user >= after.user);
    const shared = this.snapshot.history(filter.space);
    for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
      const people = await shared.loadPeople(chunk);
      const only = filter.space;
      const spacesOf = only === undefined ? await candidates.loadSpaceLookup(people) : () => [only];
      await shared.loadSpaces(people.flatMap((person) => [...spacesOf(person)]));
      const spans = people.flatMap((person) => {
        const user = person.key;
        const profiles = computeProfileSpans(person, period);
        return [...spacesOf(person)].sort(ascending).flatMap((space) =>
          computeStandingSpans(new Pair(person, space, this.resource), period, profiles).map(
            (span) => ({
              user,
              space,
              ...span,
            }),
          ),
        );
      });
      yield after ? spans.filter((span) => isAfterPlace(span, after)) : spans;
      shared.release(chunk);
      if (chunk.length === USERS_PER_CHUNK) await setImmediate();
    }
  }
}

async function findCandidateUsers(
  snapshot: SnapshotData,
  candidates: CandidateFinder,
  { user, space }: Partial<PairKey>,
  resource?: Resource,
): Promise<EntityKey[]> {
  if (user !== undefined) return [user];
  if (space === undefined) return candidates.users({ everyone: true });
  const holders = await snapshot.views.entities.findByKeys([
    ...(resource?.shares?.grants.keys() ?? []),
  ]);
  const keysOf = (wanted: string): EntityKey[] =>
    holders.filter(({ kind }) => kind === wanted).map(({ key }) => key);
  return candidates.users({
    admins: true,
    linkedTo: new Set([space, ...keysOf('group')]),
    users: new Set(keysOf('user')),
  });
}

export function isAfterPlace({ user, space, to }: AccessSpan, place: AccessRowKey): boolean {
  return (user - place.user || space - place.space || to - place.to) > 0;
}
