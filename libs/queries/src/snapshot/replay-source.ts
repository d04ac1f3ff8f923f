import { setImmediate as breathe } from 'node:timers/promises';
import {
  ascending,
  chunksOf,
  type Dossier,
  endOf,
  type EntityKey,
  Pair,
  type Period,
  present,
  profilesOf,
  type Standing,
  standingsOf,
  type ValidTime,
} from '@whocould/domain';
import { Candidates } from '@whocould/projection';
import type { AccessPlace, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';

const USERS_PER_CHUNK = 100;

/** Earlier knowledge, worked out from the facts up to a position by the projector's own code. */
export class ReplaySource implements AccessSource {
  /** With a resource, its shares count too, which the view does not hold. */
  constructor(
    private readonly reading: SnapshotData,
    private readonly resource?: Dossier,
  ) {}

  async pair({ user, space }: PairKey): Promise<Pair> {
    const history = this.reading.history(space);
    const [person] = await history.people([user]);
    await history.loadSpaces([space]);
    return new Pair(present(person, 'the person'), space, this.resource);
  }

  async standingAt(key: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const pair = await this.pair(key);
    return pair.standingAt(endOf(at), pair.person.profileAt(endOf(at)));
  }

  async *scan(
    filter: Partial<PairKey>,
    period: Period,
    after?: AccessPlace,
  ): AsyncGenerator<AccessSpan[]> {
    const candidates = new Candidates(this.reading.views, this.reading.policies);
    const users = (await usersFor(this.reading, candidates, filter, this.resource)).filter(
      (user) => !after || user >= after.user,
    );
    const shared = this.reading.history(filter.space);
    for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
      const people = await shared.people(chunk);
      const only = filter.space;
      const spacesOf = only === undefined ? await candidates.spacesFinder(people) : () => [only];
      await shared.loadSpaces(people.flatMap((person) => [...spacesOf(person)]));
      const spans = people.flatMap((person) => {
        const user = person.key;
        const profiles = profilesOf(person, period);
        return [...spacesOf(person)].sort(ascending).flatMap((space) =>
          standingsOf(new Pair(person, space, this.resource), period, profiles).map((span) => ({
            user,
            space,
            ...span,
          })),
        );
      });
      yield after ? spans.filter((span) => follows(span, after)) : spans;
      shared.release(chunk);
      if (chunk.length === USERS_PER_CHUNK) await breathe();
    }
  }
}

async function usersFor(
  reading: SnapshotData,
  candidates: Candidates,
  { user, space }: Partial<PairKey>,
  resource?: Dossier,
): Promise<EntityKey[]> {
  if (user !== undefined) return [user];
  if (space === undefined) return candidates.users({ everyone: true });
  const holders = await reading.views.entities.withKeys([...(resource?.grants.keys() ?? [])]);
  const keysOf = (wanted: string): EntityKey[] =>
    holders.filter(({ kind }) => kind === wanted).map(({ key }) => key);
  return candidates.users({
    admins: true,
    linkedTo: new Set([space, ...keysOf('group')]),
    users: new Set(keysOf('user')),
  });
}

function follows({ user, space, to }: AccessSpan, place: AccessPlace): boolean {
  return (user - place.user || space - place.space || to - place.to) > 0;
}
