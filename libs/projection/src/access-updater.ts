import {
  ALL_TIME,
  ascending,
  causesOf,
  chunksOf,
  distinct,
  type EntityKey,
  getOrAdd,
  hull,
  Impact,
  overwrite,
  Pair,
  type Period,
  type Person,
  profilesOf,
  standingsOf,
} from '@whocould/domain';
import { policiesEverInForce } from '@whocould/policy';
import type { Checkpoint, PairKey, TenantViews } from '@whocould/storage';
import { AccessWriter, type Timeline, Timelines, toldByFeed } from './access-writer';
import { assess } from './assess';
import { Candidates } from './candidates';
import type { FactRecorder } from './fact-recorder';
import { LoadedHistory } from './loaded-history';
import type { TenantMemory } from './tenant-memory';

const USERS_PER_CHUNK = 100;
const USERS_OF_A_SWEEP = 2000;

/** For one person, the period to work out again in each space. */
type Plan = readonly [person: Person, periods: ReadonlyMap<EntityKey, Period>];

export type Progress = (usersDone: number, users: number) => void;

/** The second half of a batch: brings the access view and the feed in line with the facts. */
export class AccessUpdater {
  private constructor(
    private readonly views: TenantViews,
    private readonly memory: TenantMemory,
    private readonly reached: Checkpoint,
    private readonly candidates: Candidates,
    private readonly writer: AccessWriter,
    private readonly onProgress?: Progress,
  ) {}

  /** `reached` says how far the facts have been recorded. */
  static async open(
    views: TenantViews,
    memory: TenantMemory,
    reached: Checkpoint,
    onProgress?: Progress,
  ): Promise<AccessUpdater> {
    const { position, feedLength } = reached;
    const policies = policiesEverInForce(await views.facts.adoptions(0, position));
    const writer = new AccessWriter(views, memory.standings, policies, position, feedLength);
    const candidates = new Candidates(views, policies);
    return new AccessUpdater(views, memory, reached, candidates, writer, onProgress);
  }

  /** Works out again what the facts since `before` can have changed. */
  async update(before: Checkpoint, { touched, retractions }: FactRecorder): Promise<Checkpoint> {
    const impact = await assess(new Impact(before.position), touched, () => this.newHistory());
    const redone = new Set(await this.candidates.users(retractions.impact.audience));
    const users = distinct([...(await this.candidates.users(impact.audience)), ...redone]).sort(
      ascending,
    );
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.spacesFinder(people);
      const spacesInView = await this.spacesInView(people.filter(({ key }) => redone.has(key)));
      const plans = people.map((person): Plan => {
        if (redone.has(person.key)) {
          return wholePlan(person, [...spacesOf(person), ...(spacesInView.get(person.key) ?? [])]);
        }
        const isAdmin = this.candidates.isEverAdmin(person);
        return [person, impact.periodsFor(person, isAdmin, () => spacesOf(person))];
      });
      const stored = before.position === 0 ? new Timelines() : await this.storedRows(plans);
      await this.compute(history, plans, (key, pair, period, computed) => {
        const old = stored.of(key);
        if (old.length === 0 && computed.length === 0) return;
        const wanted = old.length === 0 ? computed : [...old];
        if (old.length > 0) overwrite(wanted, period, computed);
        this.writer.replaceRows(key, old, wanted);
        this.writer.announce(key, old, wanted, ({ from }) => ({
          causes: causesOf(pair, from, before.position),
          correction: from < before.watermark,
        }));
      });
    });
  }

  /** Fills an emptied view. The feed gets only what differs from all that it has said so far. */
  async refill(): Promise<Checkpoint> {
    const users = await this.candidates.users({ everyone: true });
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.spacesFinder(people);
      const told = await toldByFeed(
        this.views,
        people.map(({ key }) => key),
      );
      const plans = people.map((person) =>
        wholePlan(person, [...spacesOf(person), ...told.ofUser(person.key).keys()]),
      );
      await this.compute(history, plans, (key, _pair, _period, computed) => {
        this.writer.replaceRows(key, [], computed);
        this.writer.announce(key, told.of(key), computed, () => ({ causes: [], correction: true }));
      });
    });
  }

  private async forEachChunk(
    users: readonly EntityKey[],
    work: (history: LoadedHistory, people: Person[]) => Promise<void>,
  ): Promise<Checkpoint> {
    let done = 0;
    for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
      const history = this.newHistory(users.length >= USERS_OF_A_SWEEP);
      await work(history, await history.people(chunk));
      this.onProgress?.((done += chunk.length), users.length);
    }
    await this.writer.flush();
    return { ...this.reached, feedLength: this.writer.feedLength };
  }

  private async compute(
    history: LoadedHistory,
    plans: readonly Plan[],
    take: (key: PairKey, pair: Pair, period: Period, computed: Timeline) => void,
  ): Promise<void> {
    await history.loadSpaces(plans.flatMap(([, periods]) => [...periods.keys()]));
    // This chunk has read all it needs, so the last one is written while this one is worked out.
    await this.writer.flush();
    for (const [person, periods] of plans) {
      if (periods.size === 0) continue;
      const profiles = profilesOf(
        person,
        [...periods.values()].reduce((a, b) => hull(a, b)),
      );
      for (const [space, period] of periods) {
        const pair = new Pair(person, space);
        const computed = standingsOf(pair, period, profiles).map(({ from, to, value }) => {
          return { from, to, value: this.memory.standings.keyOf(value) };
        });
        take({ user: person.key, space }, pair, period, computed);
      }
    }
  }

  /** After a retraction, the facts no longer lead to every space in which someone has rows. */
  private async spacesInView(people: readonly Person[]): Promise<Map<EntityKey, EntityKey[]>> {
    const spaces = new Map<EntityKey, EntityKey[]>();
    if (people.length === 0) return spaces;
    for (const { user, space } of await this.views.access.pairsOf(people.map(({ key }) => key))) {
      getOrAdd(spaces, user, () => []).push(space);
    }
    return spaces;
  }

  private async storedRows(plans: readonly Plan[]): Promise<Timelines> {
    const pairs = plans.flatMap(([{ key: user }, periods]) =>
      [...periods].map(([space, { from, to }]) => ({ user, space, from, to })),
    );
    const stored = new Timelines();
    for (const row of (await this.views.access.touching(pairs)).sort((a, b) => a.to - b.to)) {
      stored.of(row).push({ from: row.from, to: row.to, value: row.standing });
    }
    return stored;
  }

  private newHistory(isSweep = false): LoadedHistory {
    const options = { cache: this.memory.dossiers, isSweep };
    return new LoadedHistory(this.views.facts, this.reached.position, options);
  }
}

function wholePlan(person: Person, spaces: readonly EntityKey[]): Plan {
  return [person, new Map(spaces.map((space) => [space, ALL_TIME]))];
}
