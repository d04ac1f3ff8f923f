import { setImmediate as breathe } from 'node:timers/promises';
import {
  ascending,
  chunksOf,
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
import { Candidates, LoadedHistory } from '@whocould/projection';
import type { AccessPlace, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan } from './access-source';
import type { Reading } from './reading';

const USERS_PER_CHUNK = 100;

/** Earlier knowledge, worked out from the facts up to a position by the projector's own code. */
export class ReplaySource implements AccessSource {
  constructor(private readonly reading: Reading) {}

  async pair({ user, space }: PairKey): Promise<Pair> {
    const history = this.history(space);
    const [person] = await history.people([user]);
    await history.loadSpaces([space]);
    return new Pair(present(person, 'the person'), space);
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
    const users = (await usersFor(candidates, filter)).filter(
      (user) => !after || user >= after.user,
    );
    const shared = this.history(filter.space);
    for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
      const people = await shared.people(chunk);
      const only = filter.space;
      const spacesOf = only === undefined ? await candidates.spacesFinder(people) : () => [only];
      await shared.loadSpaces(people.flatMap((person) => [...spacesOf(person)]));
      const spans = people.flatMap((person) => {
        const user = person.key;
        const profiles = profilesOf(person, period);
        return [...spacesOf(person)].sort(ascending).flatMap((space) =>
          standingsOf(new Pair(person, space), period, profiles).map((span) => ({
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

  private history(onlySpace: EntityKey | undefined): LoadedHistory {
    return new LoadedHistory(this.reading.views.facts, this.reading.position, { onlySpace });
  }
}

function usersFor(candidates: Candidates, { user, space }: Partial<PairKey>): Promise<EntityKey[]> {
  if (user !== undefined) return Promise.resolve([user]);
  if (space === undefined) return candidates.users({ everyone: true });
  return candidates.users({ admins: true, linkedTo: new Set([space]) });
}

function follows({ user, space, to }: AccessSpan, place: AccessPlace): boolean {
  return (user - place.user || space - place.space || to - place.to) > 0;
}
