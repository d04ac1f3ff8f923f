import {
  type AccessLevel,
  accessLevelOf,
  ALL_TIME,
  ChangeImpact,
  computeLicenceSpans,
  computeProfileSpans,
  computeStandingSpans,
  computeSubjectSpans,
  coveringPeriod,
  diffSpans,
  type EntityKey,
  findCauses,
  findMarks,
  getOrAdd,
  overwriteSpans,
  Pair,
  partitionPoint,
  type Period,
  type Person,
  type PersonImpact,
  type Policy,
  sortDistinct,
  type SpanDifference,
} from '@whocould/domain';
import { policiesEverInForce } from '@whocould/policy';
import type {
  PairKey,
  PausedBatch,
  ProjectionOffset,
  StandingKey,
  TenantViews,
} from '@whocould/storage';
import { AccessLevelChange } from './access-level-change';
import { AccessWriter, replayFeed, type Timeline, Timelines } from './access-writer';
import { assessImpact } from './assess-impact';
import type { BatchChanges } from './batch-changes';
import { CandidateFinder } from './candidate-finder';
import { LoadedHistory } from './loaded-history';
import type { ProjectionCache } from './projection-cache';
import { updateSharedEntities } from './shared-entities';
import { TraitWriter } from './trait-writer';
import type { UpdatePlan } from './update-plan';

/** A batch can pause only between chunks, so a chunk is what another tenant may have to wait for. */
const USERS_PER_CHUNK = 25;
const FULL_SCAN_MIN_USERS = 2000;
const MANY_SPACES = 300;

/** For one person, what to recompute. */
type Recomputation = readonly [person: Person, periods: PersonImpact];

/** Stores a pair's recomputed period, and returns how its rows changed. */
type PairStorer = (
  key: PairKey,
  pair: Pair,
  period: Period,
  computed: Timeline,
) => readonly SpanDifference<StandingKey>[];

export interface UpdateOptions {
  readonly onProgress?: (usersDone: number, users: number) => void;
  readonly shouldPause?: () => Promise<boolean>;
  readonly usersPerChunk?: number;
}

/** The second half of a batch: brings the access view, the feed and the traits in line with the facts. */
export class AccessUpdater {
  private readonly candidates: CandidateFinder;
  private readonly writer: AccessWriter;
  private readonly traits: TraitWriter;

  private constructor(
    private readonly views: TenantViews,
    private readonly cache: ProjectionCache,
    private readonly offset: ProjectionOffset,
    private readonly batch: PausedBatch,
    private readonly policies: readonly Policy[],
    private readonly options: UpdateOptions,
  ) {
    this.candidates = new CandidateFinder(views, policies);
    this.writer = new AccessWriter(
      views,
      cache.standings,
      policies,
      offset.position,
      batch.feedLength,
    );
    this.traits = new TraitWriter(views, batch.since === 0);
  }

  /** `offset` says how far the facts have been recorded, and `batch` how far this half has come. */
  static async open(
    views: TenantViews,
    cache: ProjectionCache,
    offset: ProjectionOffset,
    batch: PausedBatch,
    options: UpdateOptions,
  ): Promise<AccessUpdater> {
    const policies = policiesEverInForce(await views.facts.findAdoptions(0, offset.position));
    return new AccessUpdater(views, cache, offset, batch, policies, options);
  }

  async plan(changes: BatchChanges): Promise<UpdatePlan> {
    const { since, nextUser } = this.batch;
    // A batch that has got as far as the users has updated the other entities already.
    const impact = await (nextUser > 0
      ? assessImpact(new ChangeImpact(since), changes.touched, () => this.newHistory())
      : this.updateSharedEntities(changes));
    const fullyRecomputed = await this.candidates.users(changes.retracted.affectedUsers);
    const affected = await this.candidates.users(impact.affectedUsers);
    const users = sortDistinct(affected.concat(fullyRecomputed));
    const isLong = nextUser === 0 && users.length >= FULL_SCAN_MIN_USERS;
    const spacesToLoad = isLong ? [...(await this.candidates.spaces())] : [];
    return { impact, users, fullyRecomputed: new Set(fullyRecomputed), spacesToLoad };
  }

  /** Recomputes the access that the batch's facts may have changed. */
  async update(plan: UpdatePlan): Promise<ProjectionOffset> {
    const { impact, users, fullyRecomputed } = plan;
    const { since, watermark, nextUser } = this.batch;
    if (await this.pausesWhilePreloading(plan)) return this.finish(Math.max(1, nextUser));
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.loadSpaceLookup(people);
      const spacesInView = await this.spacesInView(
        people.filter(({ key }) => fullyRecomputed.has(key)),
      );
      const work = people.map((person): Recomputation => {
        if (fullyRecomputed.has(person.key)) {
          return recomputeAll(person, [
            ...spacesOf(person),
            ...(spacesInView.get(person.key) ?? []),
          ]);
        }
        const isAdmin = this.candidates.isEverAdmin(person);
        return [person, impact.affectedPeriodsFor(person, isAdmin, () => spacesOf(person))];
      });
      const stored = since === 0 ? undefined : await this.loadStoredRows(work);
      await this.compute(history, work, spacesOf, (key, pair, period, computed) => {
        const old = stored?.of(key) ?? [];
        const wanted = old.length === 0 ? computed : [...old];
        if (old.length > 0) overwriteSpans(wanted, period, computed);
        const differences = diffSpans(old, wanted);
        if (differences.length === 0) return differences;
        this.writer.replaceRows(key, old, wanted);
        this.writer.appendToFeed(key, differences, ({ from }) => ({
          causes: findCauses(pair, from, since),
          correction: from < watermark,
        }));
        return differences;
      });
    });
  }

  /** Refills the emptied views. The feed gets only the differences from what it has already published. */
  async rebuild(changes: BatchChanges): Promise<ProjectionOffset> {
    await this.updateSharedEntities(changes);
    const users = await this.candidates.users({ everyone: true });
    return this.forEachChunk(users, async (history, people) => {
      const spacesOf = await this.candidates.loadSpaceLookup(people);
      const published = await replayFeed(
        this.views,
        people.map(({ key }) => key),
      );
      const work = people.map((person) =>
        recomputeAll(person, [...spacesOf(person), ...published.ofUser(person.key).keys()]),
      );
      await this.compute(history, work, spacesOf, (key, _pair, _period, computed) => {
        this.writer.replaceRows(key, [], computed);
        this.writer.appendToFeed(key, diffSpans(published.of(key), computed), () => ({
          causes: [],
          correction: true,
        }));
        return diffSpans([], computed);
      });
    });
  }

  private updateSharedEntities(changes: BatchChanges): Promise<ChangeImpact> {
    const { batch, candidates, traits } = this;
    return updateSharedEntities(batch.since, changes, candidates, () => this.newHistory(), traits);
  }

  private async forEachChunk(
    users: readonly EntityKey[],
    work: (history: LoadedHistory, people: Person[]) => Promise<void>,
  ): Promise<ProjectionOffset> {
    const { onProgress, shouldPause, usersPerChunk = USERS_PER_CHUNK } = this.options;
    let done = partitionPoint(users, (user) => user < this.batch.nextUser);
    while (done < users.length) {
      const history = this.newHistory(users.length >= FULL_SCAN_MIN_USERS);
      const loaded = await history.loadPeople(users.slice(done, done + usersPerChunk));
      const people = shouldPause ? await this.upToFirstLongJob(loaded) : loaded;
      await work(history, people);
      done += people.length;
      onProgress?.(done, users.length);
      if (done < users.length && (await shouldPause?.())) break;
    }
    return this.finish(users[done]);
  }

  /** Loads the spaces of a long batch in steps. Otherwise its first admin would need them all at once. */
  private async pausesWhilePreloading({ spacesToLoad }: UpdatePlan): Promise<boolean> {
    const { shouldPause } = this.options;
    while (shouldPause && spacesToLoad.length > 0) {
      await this.newHistory().loadSpaces(spacesToLoad.splice(-MANY_SPACES));
      if (await shouldPause()) return true;
    }
    return false;
  }

  /** Without a next user, the batch is at its end. */
  private async finish(nextUser: EntityKey | undefined): Promise<ProjectionOffset> {
    await this.traits.flush();
    await this.writer.finish();
    const { feedLength } = this.writer;
    return nextUser === undefined
      ? { ...this.offset, feedLength, paused: null }
      : { ...this.offset, paused: { ...this.batch, nextUser, feedLength } };
  }

  /** An admin has access in every space, which in a large tenant is as much work as a whole chunk. */
  private async upToFirstLongJob(people: Person[]): Promise<Person[]> {
    const admin = people.findIndex((person) => this.candidates.isEverAdmin(person));
    const isLong = admin >= 0 && (await this.candidates.spaces()).length > MANY_SPACES;
    return isLong ? people.slice(0, admin + 1) : people;
  }

  private async compute(
    history: LoadedHistory,
    work: readonly Recomputation[],
    spacesOf: (person: Person) => Iterable<EntityKey>,
    store: PairStorer,
  ): Promise<void> {
    const spaces = new Set<EntityKey>();
    for (const [, { bySpace }] of work) for (const space of bySpace.keys()) spaces.add(space);
    await history.loadSpaces(spaces);
    // This chunk's reads are done, so the database can write the previous chunk while this one is computed.
    await this.traits.flush();
    await this.writer.flush();
    const losses = new Map<EntityKey, AccessLevelChange>();
    const toRead: (PairKey & Period)[] = [];
    for (const [person, periods] of work) {
      const { key: user } = person;
      const levels = this.computePerson(person, periods, store);
      if (levels.period)
        this.traits.rewrite(user, 'access', levels.period, (stored) => levels.apply(stored));
      if (!levels.lost) continue;
      losses.set(user, levels);
      const { from, to } = levels.lost;
      for (const space of spacesOf(person)) toRead.push({ user, space, from, to });
    }
    if (toRead.length === 0) return;
    await this.writer.flush();
    for (const row of await this.views.access.findOverlapping(toRead))
      losses.get(row.user)?.addHeld(row, this.levelOf(row.standing));
  }

  private computePerson(
    person: Person,
    { profile, bySpace }: PersonImpact,
    store: PairStorer,
  ): AccessLevelChange {
    const { key: user, ownHistory } = person;
    const levels = new AccessLevelChange();
    this.traits.mark(user, findMarks(ownHistory, true, this.batch.since));
    let whole = profile;
    for (const period of bySpace.values()) whole = coveringPeriod(whole, period);
    const profiles = whole ? computeProfileSpans(person, whole) : [];
    if (profile) {
      this.traits.overwrite(user, 'licence', profile, computeLicenceSpans(profiles, profile));
      this.traits.overwrite(user, 'subject', profile, computeSubjectSpans(person, profile));
    }
    for (const [space, period] of bySpace) {
      const pair = new Pair(person, space);
      const computed = computeStandingSpans(pair, period, profiles).map(({ from, to, value }) => {
        return { from, to, value: this.cache.standings.keyOf(value) };
      });
      for (const change of store({ user, space }, pair, period, computed))
        levels.note(change, this.levelOf(change.before), this.levelOf(change.after));
    }
    return levels;
  }

  private levelOf(standing: StandingKey | undefined): AccessLevel | undefined {
    return accessLevelOf(this.cache.standings.standingOf(standing, this.policies));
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

  private async loadStoredRows(work: readonly Recomputation[]): Promise<Timelines> {
    const pairs = work.flatMap(([{ key: user }, { bySpace }]) =>
      [...bySpace].map(([space, { from, to }]) => ({ user, space, from, to })),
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

function recomputeAll(person: Person, spaces: readonly EntityKey[]): Recomputation {
  return [
    person,
    { profile: ALL_TIME, bySpace: new Map(spaces.map((space) => [space, ALL_TIME])) },
  ];
}
