import {
  type ActionDefinition,
  didYouMean,
  distinct,
  type EntityKey,
  type Fact,
  inOrder,
  LedgerError,
  nearMatches,
  type Period,
  type Policy,
  type Position,
  present,
  quoted,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import { policiesEverInForce, policyInForce } from '@whocould/policy';
import { decodeStanding, LoadedHistory } from '@whocould/projection';
import type { Beginning, PairKey, StandingKey, TenantViews } from '@whocould/storage';
import type { AccessSource } from './access-source';
import { Names } from './names';
import { type NamedKind, notFound } from './not-found';
import { ReplaySource } from './replay-source';
import type { TenantCache } from './tenant-cache';
import { ViewSource } from './view-source';

/** One tenant's ledger, fixed to one position. Everything in an answer comes through here. */
export class Reading {
  readonly access: AccessSource;
  /** All that were ever in force, also beyond this position. */
  readonly policies: readonly Policy[];

  private constructor(
    readonly tenant: string,
    readonly views: TenantViews,
    readonly position: Position,
    readonly beginning: Beginning,
    private readonly cache: TenantCache,
    private readonly allAdoptions: readonly Fact[],
  ) {
    const isLatest = position === views.checkpoint.position;
    this.access = isLatest ? new ViewSource(this) : new ReplaySource(this);
    this.policies = policiesEverInForce(allAdoptions);
  }

  static async open(
    tenant: string,
    views: TenantViews,
    position: Position,
    cache: TenantCache,
  ): Promise<Reading> {
    const { position: latest } = views.checkpoint;
    let { adoptions } = cache;
    if (adoptions.upTo < latest) {
      const added = await views.facts.adoptions(adoptions.upTo, latest);
      adoptions = { upTo: latest, facts: [...adoptions.facts, ...added].sort(inOrder) };
      cache.adoptions = adoptions;
    }
    const beginning = position === latest ? views.checkpoint : await views.beginnings.at(position);
    return new Reading(tenant, views, position, beginning, cache, adoptions.facts);
  }

  /** The same snapshot, with only what was known at another position. */
  knownAt(position: Position): Promise<Reading> {
    return Reading.open(this.tenant, this.views, position, this.cache);
  }

  /** In the order in which they took effect. */
  get adoptions(): Fact[] {
    return this.allAdoptions.filter(({ position }) => position <= this.position);
  }

  policyAt(at: ValidTime): Policy {
    return policyInForce(this.adoptions, at);
  }

  policiesWithin({ from, to }: Period): Policy[] {
    const times = this.adoptions.map(({ time }) => time).filter((time) => time > from && time < to);
    return distinct([from, ...times].map((time) => this.policyAt(time)));
  }

  /** The action as the policy in force describes it, or else as any other of the tenant's does. */
  action(name: string, at: ValidTime): ActionDefinition {
    for (const policy of [this.policyAt(at), ...this.policies]) {
      const action = policy.action(name);
      if (action) return action;
    }
    const names = this.policies.flatMap((policy) => policy.actions.map((action) => action.name));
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
