import {
  type ActionDefinition,
  isEffectiveAt,
  didYouMean,
  distinct,
  type EntityKey,
  type Fact,
  compareMoments,
  LedgerError,
  findSimilarNames,
  type Observation,
  buildObservations,
  parseResourceSpaceId,
  type Period,
  type Policy,
  type Position,
  ensureDefined,
  quote,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import { resolveAdoptedPolicy, policiesEverInForce, policyInForce } from '@whocould/policy';
import { decodeStanding, type EntityHistoryCache, LoadedHistory } from '@whocould/projection';
import {
  type HistoryStart,
  type ImportRecord,
  type PairKey,
  type StandingKey,
  type TenantViews,
  usablePosition,
} from '@whocould/storage';
import type { AccessSource } from './access-source';
import type { NamedKind } from './named-kinds';
import { EntityNames } from './entity-names';
import { buildNotFoundError } from './not-found';
import { ReplayAccessSource } from './replay-access-source';
import type { RevisionCache, TenantCache } from './tenant-cache';
import { ViewAccessSource } from './view-access-source';
import type { SyncReading } from './sync-status-cache';

/** A consistent view of one tenant's ledger at one log position. Questions read their data through it. */
export class ReadSnapshot {
  readonly access: AccessSource;
  /** Every policy that was ever adopted, including later and retracted adoptions. */
  readonly policies: readonly Policy[];
  /** The policy adoptions that count at this position, in the order in which they took effect. */
  readonly adoptions: readonly Fact[];
  readonly revisionCache: RevisionCache;

  private constructor(
    readonly tenant: string,
    readonly views: TenantViews,
    readonly position: Position,
    readonly beginning: HistoryStart,
    readonly cache: TenantCache,
    private readonly allAdoptions: readonly Fact[],
  ) {
    this.revisionCache = cache.forRevision(views.offset);
    this.adoptions = allAdoptions.filter((fact) => isEffectiveAt(fact, position));
    this.access = this.isLatest ? new ViewAccessSource(this) : new ReplayAccessSource(this);
    this.policies = policiesEverInForce(allAdoptions);
  }

  static async open(
    tenant: string,
    views: TenantViews,
    position: Position,
    cache: TenantCache,
  ): Promise<ReadSnapshot> {
    const { position: latest, lastRetraction } = views.offset;
    let { adoptions } = cache;
    if (adoptions.upTo < lastRetraction) adoptions = { upTo: 0, facts: [] };
    if (adoptions.upTo < latest) {
      const added = await views.facts.findAdoptions(adoptions.upTo, latest);
      adoptions = { upTo: latest, facts: [...adoptions.facts, ...added].sort(compareMoments) };
      cache.adoptions = adoptions;
    }
    const beginning =
      position === latest ? views.offset : await loadBeginning(views, position, cache);
    return new ReadSnapshot(tenant, views, position, beginning, cache, adoptions.facts);
  }

  /** The same snapshot, with only what was known at another position. */
  knownAt(position: Position): Promise<ReadSnapshot> {
    return ReadSnapshot.open(this.tenant, this.views, position, this.cache);
  }

  /** Whether this is the position that a question gets if it asks for none. */
  get isCurrent(): boolean {
    return this.position === usablePosition(this.views.offset);
  }

  /** Whether every table of the views is at this position. None is while a batch is paused. */
  get isLatest(): boolean {
    const { position, paused } = this.views.offset;
    return this.position === position && !paused;
  }

  /**
   * When the tenant adopted its own policy, if that covers its whole record. The default policy then never
   * applied.
   */
  private get ownPolicySince(): ValidTime | undefined {
    const [first] = this.adoptions;
    const isOwn = first?.attribute === 'inline-policy' && first.time <= this.beginning.start;
    return isOwn ? first.time : undefined;
  }

  policyAt(at: ValidTime): Policy {
    return policyInForce(this.adoptions, Math.max(at, this.ownPolicySince ?? at));
  }

  policiesWithin({ from, to }: Period): Policy[] {
    const times = this.adoptions.map(({ time }) => time).filter((time) => time > from && time < to);
    return distinct([from, ...times].map((time) => this.policyAt(time)));
  }

  /** Looks up an action in the policy in force, then in the tenant's other policies. Throws if none has it. */
  action(name: string, at: ValidTime): ActionDefinition {
    const inForce = this.policyAt(at).action(name);
    if (inForce) return inForce;
    const policies =
      this.ownPolicySince === undefined
        ? this.policies
        : this.allAdoptions
            .filter(({ retractedAt }) => (retractedAt ?? Infinity) > this.position)
            .map(resolveAdoptedPolicy);
    const other = policies.find((policy) => policy.action(name))?.action(name);
    if (other) return other;
    const names = policies.flatMap((policy) => policy.actions.map((action) => action.name));
    const suggestions = findSimilarNames(name, new Set(names));
    const message = `No policy has the action ${quote(name)}.${didYouMean(suggestions)}`;
    throw new LedgerError('unknown-action', message, { suggestions });
  }

  /** Maps ids to entity keys. Unknown ids are left out. */
  async findKeys(kind: NamedKind, ids: readonly string[]): Promise<Map<string, EntityKey>> {
    const known = await this.cache.keys[kind].getOrLoad(ids, async (absent) => {
      const entities = await this.views.entities.find(absent.map((id) => ({ kind, id })));
      return entities.map(({ id, key }) => [id, key] as const);
    });
    const found = ids.filter((id) => known.has(id));
    return new Map(found.map((id) => [id, ensureDefined(known.get(id), 'a key')]));
  }

  /** From memory alone. */
  knownKey(kind: NamedKind, id: string): EntityKey | undefined {
    return this.cache.keys[kind].known.get(id);
  }

  async key(kind: NamedKind, id: string): Promise<EntityKey> {
    const key = this.knownKey(kind, id) ?? (await this.findKeys(kind, [id])).get(id);
    if (key === undefined) throw await buildNotFoundError(this, kind, id);
    return key;
  }

  async pair(ids: { user: string; space: string }): Promise<PairKey> {
    return { user: await this.key('user', ids.user), space: await this.key('space', ids.space) };
  }

  async filter({ user, space }: { user?: string; space?: string }): Promise<Partial<PairKey>> {
    return {
      user: user === undefined ? undefined : await this.key('user', user),
      space: space === undefined ? undefined : await this.key('space', space),
    };
  }

  /** The tenant's lists and snapshots. */
  async observations(): Promise<readonly Observation[]> {
    const { revisionCache } = this;
    if (this.isLatest && revisionCache.latestObservations) return revisionCache.latestObservations;
    const found = buildObservations(await this.observationFacts());
    if (this.isLatest) revisionCache.latestObservations = found;
    return found;
  }

  /** The tenant's facts that caveats are drawn from, in order of time. */
  async observationFacts(): Promise<readonly Fact[]> {
    const { revisionCache, views, position } = this;
    revisionCache.observationFacts ??= (
      await views.facts.findObservations(views.offset.position)
    ).sort(compareMoments);
    const counting = (facts: readonly Fact[]): Fact[] =>
      facts.filter((fact) => isEffectiveAt(fact, position));
    if (!this.isLatest) return counting(revisionCache.observationFacts);
    return (revisionCache.latestObservationFacts ??= counting(revisionCache.observationFacts));
  }

  /** The ids of the spaces in which anything was ever shared. */
  async spacesWithShares(): Promise<ReadonlySet<string>> {
    return (this.revisionCache.spacesWithShares ??= new Set(
      (await this.views.entities.findByKind('resource')).map(({ id }) => parseResourceSpaceId(id)),
    ));
  }

  async hasShares(space: EntityKey): Promise<boolean> {
    const ids = await this.spacesWithShares();
    return ids.size > 0 && ids.has((await this.names([space])).id(space));
  }

  /** The imports that have rows which the ledger overrules. */
  disputedImports(): Promise<readonly ImportRecord[]> {
    return this.cache.disputedImports(this.views.offset.position);
  }

  /** How the tenant's sync stands now. An answer about an earlier position must not depend on that. */
  async sync(): Promise<SyncReading | undefined> {
    return this.isCurrent ? this.cache.sync?.read() : undefined;
  }

  /** Creates an empty history, which loads facts up to this position on request. */
  history(onlySpace?: EntityKey): LoadedHistory {
    return new LoadedHistory(this.views.facts, this.position, { onlySpace });
  }

  /** For a pass over many users, whose groups and spaces the cache keeps. It must serve only this position. */
  historyWithCache(cache: EntityHistoryCache): LoadedHistory {
    return new LoadedHistory(this.views.facts, this.position, { cache, isFullScan: true });
  }

  names(keys: readonly EntityKey[]): Promise<EntityNames> {
    return EntityNames.load(this.views, this.cache, keys, this.position);
  }

  /** Loads standings by key. The returned map is the cache, so it may hold other keys too. */
  async standings(keys: Iterable<StandingKey>): Promise<ReadonlyMap<StandingKey, Standing>> {
    return this.cache.standings.getOrLoad(keys, async (absent) => {
      const rows = await this.views.standings.findByKeys(absent);
      return rows.map(({ key, body }) => [key, decodeStanding(body, this.policies)] as const);
    });
  }
}

async function loadBeginning(
  views: TenantViews,
  position: Position,
  cache: TenantCache,
): Promise<HistoryStart> {
  const hasRetractions = views.offset.lastRetraction > 0;
  if (!hasRetractions || position < ((await views.retractions.firstPosition()) ?? 0)) {
    return views.historyStarts.at(position);
  }
  const known = await cache
    .forRevision(views.offset)
    .beginnings.getOrLoad([position], async () => [
      [position, await views.events.computeHistoryStart(position)],
    ]);
  return ensureDefined(known.get(position), 'the beginning');
}
