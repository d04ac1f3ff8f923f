import {
  ALL_TIME,
  ascending,
  ChangeImpact,
  chunksOf,
  computeProfileSpans,
  computeStandingSpans,
  coveringPeriod,
  distinct,
  type EntityKey,
  findCauses,
  getOrAdd,
  overwriteSpans,
  Pair,
  type Period,
  type Person,
} from '@whocould/domain';
import { policiesEverInForce } from '@whocould/policy';
import type { PairKey, ProjectionOffset, TenantViews } from '@whocould/storage';
import { AccessWriter, replayFeed, type Timeline, Timelines } from './access-writer';
import { assessImpact } from './assess-impact';
import { CandidateFinder } from './candidate-finder';
import type { FactRecorder } from './fact-recorder';
import { LoadedHistory } from './loaded-history';
import type { ProjectionCache } from './projection-cache';

const USERS_PER_CHUNK = 100;
const FULL_SCAN_MIN_USERS = 2000;

/** For one person, the period to recompute in each space. */
type RecomputePlan = readonly [person: Person, periods: ReadonlyMap<EntityKey, Period>];

export type ProgressCallback = (usersDone: number, users: number) => void;

/** The second half of a batch: brings the access view and the feed in line with the facts. */
export class AccessUpdater {
  private constructor(
    private readonly views: TenantViews,
    private readonly cache: ProjectionCache,
    private readonly offset: ProjectionOffset,
    private readonly candidates: CandidateFinder,
    private readonly writer: AccessWriter,
    private readonly onProgress?: ProgressCallback,
  ) {}

  /** `offset` says how far the facts have been recorded. */
  static async open(
    views: TenantViews,
    cache: ProjectionCache,
    offset: ProjectionOffset,
    onProgress?: ProgressCallback,
  ): Promise<AccessUpdater> {
    const { position, feedLength } = offset;
    const policies = policiesEverInForce(await views.facts.findAdoptions(0, position));
    const writer = new AccessWriter(views, cache.standings, policies, position, feedLength);
    const candidates = new CandidateFinder(views, policies);
    return new AccessUpdater(views, cache, offset, candidates, writer, onProgress);
  }

  /** Recomputes the access that the facts since `before` may have changed. */
  async update(
    before: ProjectionOffset,
    { touched, retractions }: FactRecorder,
  ): Promise<ProjectionOffset> {
    const impact = await assessImpact(new ChangeImpact(before.position), touched, () =>
      this.newHistory(),
    );
    const fullyRecomputed = new Set(await this.candidates.users(retractions.impact.affectedUsers));
    const users = distinct([
      ...(await this.candidates.users(impact.affectedUsers)),
      ...fullyRecomputed,
    ]).sort(ascending);
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.loadSpaceLookup(people);
      const spacesInView = await this.spacesInView(
        people.filter(({ key }) => fullyRecomputed.has(key)),
      );
      const plans = people.map((person): RecomputePlan => {
        if (fullyRecomputed.has(person.key)) {
          return fullRecomputePlan(person, [
            ...spacesOf(person),
            ...(spacesInView.get(person.key) ?? []),
          ]);
        }
        const isAdmin = this.candidates.isEverAdmin(person);
        return [person, impact.affectedPeriodsFor(person, isAdmin, () => spacesOf(person))];
      });
      const stored = before.position === 0 ? new Timelines() : await this.loadStoredRows(plans);
      await this.compute(history, plans, (key, pair, period, computed) => {
        const old = stored.of(key);
        if (old.length === 0 && computed.length === 0) return;
        const wanted = old.length === 0 ? computed : [...old];
        if (old.length > 0) overwriteSpans(wanted, period, computed);
        this.writer.replaceRows(key, old, wanted);
        this.writer.appendToFeed(key, old, wanted, ({ from }) => ({
          causes: findCauses(pair, from, before.position),
          correction: from < before.watermark,
        }));
      });
    });
  }

  /** Refills the emptied access view. The feed gets only the differences from what it has already published. */
  async rebuild(): Promise<ProjectionOffset> {
    const users = await this.candidates.users({ everyone: true });
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.loadSpaceLookup(people);
      const published = await replayFeed(
        this.views,
        people.map(({ key }) => key),
      );
      const plans = people.map((person) =>
        fullRecomputePlan(person, [...spacesOf(person), ...published.ofUser(person.key).keys()]),
      );
      await this.compute(history, plans, (key, _pair, _period, computed) => {
        this.writer.replaceRows(key, [], computed);
        this.writer.appendToFeed(key, published.of(key), computed, () => ({
          causes: [],
          correction: true,
        }));
      });
    });
  }

  private async forEachChunk(
    users: readonly EntityKey[],
    work: (history: LoadedHistory, people: Person[]) => Promise<void>,
  ): Promise<ProjectionOffset> {
    let done = 0;
    for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
      const history = this.newHistory(users.length >= FULL_SCAN_MIN_USERS);
      await work(history, await history.loadPeople(chunk));
      this.onProgress?.((done += chunk.length), users.length);
    }
    await this.writer.flush();
    return { ...this.offset, feedLength: this.writer.feedLength };
  }

  private async compute(
    history: LoadedHistory,
    plans: readonly RecomputePlan[],
    onComputed: (key: PairKey, pair: Pair, period: Period, computed: Timeline) => void,
  ): Promise<void> {
    await history.loadSpaces(plans.flatMap(([, periods]) => [...periods.keys()]));
    // This chunk's reads are done, so the database can write the previous chunk while this one is computed.
    await this.writer.flush();
    for (const [person, periods] of plans) {
      if (periods.size === 0) continue;
      const profiles = computeProfileSpans(
        person,
        [...periods.values()].reduce((a, b) => coveringPeriod(a, b)),
      );
      for (const [space, period] of periods) {
        const pair = new Pair(person, space);
        const computed = computeStandingSpans(pair, period, profiles).map(({ from, to, value }) => {
          return { from, to, value: this.cache.standings.keyOf(value) };
        });
        onComputed({ user: person.key, space }, pair, period, computed);
      }
    }
  }

  /** The spaces in which each user has rows. After a retraction, the facts alone may not lead to all of them. */
  private async spacesInView(people: readonly Person[]): Promise<Map<EntityKey, EntityKey[]>> {
    const spaces = new Map<EntityKey, EntityKey[]>();
    if (people.length === 0) return spaces;
    for (const { user, space } of await this.views.access.findPairs(people.map(({ key }) => key))) {
      getOrAdd(spaces, user, () => []).push(space);
    }
    return spaces;
  }

  private async loadStoredRows(plans: readonly RecomputePlan[]): Promise<Timelines> {
    const pairs = plans.flatMap(([{ key: user }, periods]) =>
      [...periods].map(([space, { from, to }]) => ({ user, space, from, to })),
    );
    const stored = new Timelines();
    for (const row of (await this.views.access.findOverlapping(pairs)).sort(
      (a, b) => a.to - b.to,
    )) {
      stored.of(row).push({ from: row.from, to: row.to, value: row.standing });
    }
    return stored;
  }

  private newHistory(isFullScan = false): LoadedHistory {
    const options = { cache: this.cache.histories, isFullScan };
    return new LoadedHistory(this.views.facts, this.offset.position, options);
  }
}

function fullRecomputePlan(person: Person, spaces: readonly EntityKey[]): RecomputePlan {
  return [person, new Map(spaces.map((space) => [space, ALL_TIME]))];
}
