import {
  type ActionDefinition,
  countsAt,
  didYouMean,
  distinct,
  type EntityKey,
  type Fact,
  inOrder,
  LedgerError,
  nearMatches,
  type Observation,
  observationsIn,
  type Period,
  type Policy,
  type Position,
  present,
  quoted,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import { adoptedPolicy, policiesEverInForce, policyInForce } from '@whocould/policy';
import { decodeStanding, LoadedHistory } from '@whocould/projection';
import type { Beginning, PairKey, StandingKey, TenantViews } from '@whocould/storage';
import type { AccessSource } from './access-source';
import type { NamedKind } from './named-kinds';
import { Names } from './names';
import { notFound } from './not-found';
import { ReplaySource } from './replay-source';
import type { RevisionCache, TenantCache } from './tenant-cache';
import { ViewSource } from './view-source';

/** One tenant's ledger, fixed to one position. Everything in an answer comes through here. */
export class Reading {
  readonly access: AccessSource;
  /** All that were ever in force, also beyond this position or by a retracted event. */
  readonly policies: readonly Policy[];
  /** In the order in which they took effect. */
  readonly adoptions: readonly Fact[];
  readonly memory: RevisionCache;

  private constructor(
    readonly tenant: string,
    readonly views: TenantViews,
    readonly position: Position,
    readonly beginning: Beginning,
    readonly cache: TenantCache,
    private readonly allAdoptions: readonly Fact[],
  ) {
    this.memory = cache.at(views.checkpoint);
    this.adoptions = allAdoptions.filter((fact) => countsAt(fact, position));
    this.access = this.isLatest ? new ViewSource(this) : new ReplaySource(this);
    this.policies = policiesEverInForce(allAdoptions);
  }

  static async open(
    tenant: string,
    views: TenantViews,
    position: Position,
    cache: TenantCache,
  ): Promise<Reading> {
    const { position: latest, lastRetraction } = views.checkpoint;
    let { adoptions } = cache;
    if (adoptions.upTo < lastRetraction) adoptions = { upTo: 0, facts: [] };
    if (adoptions.upTo < latest) {
      const added = await views.facts.adoptions(adoptions.upTo, latest);
      adoptions = { upTo: latest, facts: [...adoptions.facts, ...added].sort(inOrder) };
      cache.adoptions = adoptions;
    }
    const beginning =
      position === latest ? views.checkpoint : await beginningAt(views, position, cache);
    return new Reading(tenant, views, position, beginning, cache, adoptions.facts);
  }

  /** The same snapshot, with only what was known at another position. */
  knownAt(position: Position): Promise<Reading> {
    return Reading.open(this.tenant, this.views, position, this.cache);
  }

  get isLatest(): boolean {
    return this.position === this.views.checkpoint.position;
  }

  /** For a tenant whose own policy covers its whole record: from when. It never had the default. */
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

  /** The action as the policy in force describes it, or else as any other of the tenant's does. */
  action(name: string, at: ValidTime): ActionDefinition {
    const inForce = this.policyAt(at).action(name);
    if (inForce) return inForce;
    const policies =
      this.ownPolicySince === undefined
        ? this.policies
        : this.allAdoptions
            .filter(({ retractedAt }) => (retractedAt ?? Infinity) > this.position)
            .map(adoptedPolicy);
    const other = policies.find((policy) => policy.action(name))?.action(name);
    if (other) return other;
    const names = policies.flatMap((policy) => policy.actions.map((action) => action.name));
    const suggestions = nearMatches(name, new Set(names));
    const message = `No policy has the action ${quoted(name)}.${didYouMean(suggestions)}`;
    throw new LedgerError('unknown-action', message, { suggestions });
  }

  /** Of those that exist. */
  async findKeys(kind: NamedKind, ids: readonly string[]): Promise<Map<string, EntityKey>> {
    const known = await this.cache.keys[kind].covering(ids, async (absent) => {
      const entities = await this.views.entities.find(absent.map((id) => ({ kind, id })));
      return entities.map(({ id, key }) => [id, key] as const);
    });
    const found = ids.filter((id) => known.has(id));
    return new Map(found.map((id) => [id, present(known.get(id), 'a key')]));
  }

  async key(kind: NamedKind, id: string): Promise<EntityKey> {
    const key = this.cache.keys[kind].known.get(id) ?? (await this.findKeys(kind, [id])).get(id);
    if (key === undefined) throw await notFound(this, kind, id);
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
    const { memory, views, position } = this;
    if (this.isLatest && memory.latestObservations) return memory.latestObservations;
    memory.observationFacts ??= (await views.facts.observations(views.checkpoint.position)).sort(
      inOrder,
    );
    const found = observationsIn(
      memory.observationFacts.filter((fact) => countsAt(fact, position)),
    );
    if (this.isLatest) memory.latestObservations = found;
    return found;
  }

  /** A fresh place to load the facts up to this position into. */
  history(onlySpace?: EntityKey): LoadedHistory {
    return new LoadedHistory(this.views.facts, this.position, { onlySpace });
  }

  names(keys: readonly EntityKey[]): Promise<Names> {
    return Names.load(this.views, this.cache, keys, this.position);
  }

  /** The map may hold others too. */
  async standings(keys: Iterable<StandingKey>): Promise<ReadonlyMap<StandingKey, Standing>> {
    return this.cache.standings.covering(keys, async (absent) => {
      const rows = await this.views.standings.withKeys(absent);
      return rows.map(({ key, body }) => [key, decodeStanding(body, this.policies)] as const);
    });
  }
}

async function beginningAt(
  views: TenantViews,
  position: Position,
  cache: TenantCache,
): Promise<Beginning> {
  const hasRetractions = views.checkpoint.lastRetraction > 0;
  if (!hasRetractions || position < ((await views.retractions.firstPosition()) ?? 0)) {
    return views.beginnings.at(position);
  }
  const known = await cache
    .at(views.checkpoint)
    .beginnings.covering([position], async () => [
      [position, await views.events.beginningAt(position)],
    ]);
  return present(known.get(position), 'the beginning');
}
