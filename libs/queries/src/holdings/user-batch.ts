import {
  computeAdminHoldings,
  distinct,
  type EntityKey,
  type Fact,
  getOrAdd,
  type Holding,
  Pair,
  type Period,
  type Person,
  type Position,
  computeSpaceHoldings,
  parseResourceSpaceId,
  sortDistinct,
} from '@whocould/domain';
import { CandidateFinder, type LoadedHistory } from '@whocould/projection';
import type { ActorCache } from './actor-cache';
import { loadActorNames } from '../snapshot/actor-names';
import type { EntityNames } from '../snapshot/entity-names';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { loadResources, type ResourceLookup } from '../snapshot/apps';

export interface SharedResource {
  readonly space: EntityKey;
  readonly resource: EntityKey;
}

/** Shared resources, keyed by the user or group that they were shared with. */
export type ShareIndex = ReadonlyMap<EntityKey, readonly SharedResource[]>;

export interface HoldingTarget {
  readonly pair: Pair;
  readonly resource?: EntityKey;
}

/** A holding and where it applies. An admin role has no `pair`, since it applies in every space. */
export type TargetedHolding = Holding & Partial<HoldingTarget>;

export interface EventActor {
  readonly id: string;
  readonly name: string | null;
}

export async function buildShareIndex(snapshot: ReadSnapshot): Promise<ShareIndex> {
  const resources = await snapshot.views.entities.findByKind('resource');
  const spaces = await snapshot.findKeys(
    'space',
    resources.map(({ id }) => parseResourceSpaceId(id)),
  );
  const history = snapshot.history();
  await history.load(resources.map(({ key }) => key));
  const index = new Map<EntityKey, SharedResource[]>();
  for (const { key: resource, id } of resources.sort((a, b) => a.key - b.key)) {
    const space = spaces.get(parseResourceSpaceId(id));
    for (const holder of history.entityHistory(resource).grants.keys()) {
      if (space !== undefined) getOrAdd(index, holder, () => []).push({ space, resource });
    }
  }
  return index;
}

/** A batch of users, loaded with the history and names that are needed to report on them. */
export class UserBatch {
  private constructor(
    readonly snapshot: ReadSnapshot,
    readonly history: LoadedHistory,
    readonly people: readonly Person[],
    readonly names: EntityNames,
    private readonly shares: ShareIndex,
    private readonly resourceOf: ResourceLookup,
    private readonly actorCache: ActorCache | undefined,
  ) {}

  /** If the history holds only one space, the batch must not be asked about others. */
  static async load(
    snapshot: ReadSnapshot,
    users: readonly EntityKey[],
    shares: ShareIndex,
    history = snapshot.history(),
    actorCache?: ActorCache,
  ): Promise<UserBatch> {
    const { onlySpace } = history;
    const people = await history.loadPeople(users);
    const shared = people.flatMap((person) => resourcesSharedWith(person, shares));
    const spaces = onlySpace !== undefined ? [onlySpace] : spacesWithRolesOrShares(people, shared);
    const resources = shared.map(({ resource }) => resource);
    await history.loadSpaces(spaces);
    const resourceOf = await loadResources(snapshot, history, distinct(resources));
    const holders = people.flatMap(({ holders }) => holders.map(({ key }) => key));
    return new UserBatch(
      snapshot,
      history,
      people,
      await snapshot.names(distinct([...holders, ...spaces, ...resources])),
      shares,
      resourceOf,
      actorCache,
    );
  }

  /** Each space in which the person ever had a role, and each resource ever shared with them. */
  targetsOf(person: Person, within?: readonly EntityKey[]): HoldingTarget[] {
    const isWithin = (space: EntityKey): boolean => within?.includes(space) ?? true;
    const spaces = sortDistinct(person.spacesWithRoles().filter(isWithin));
    const targets: HoldingTarget[] = spaces.map((space) => ({ pair: new Pair(person, space) }));
    for (const { space, resource } of resourcesSharedWith(person, this.shares)) {
      if (isWithin(space))
        targets.push({ pair: new Pair(person, space, this.resourceOf(resource)), resource });
    }
    return targets;
  }

  /** The person's holdings that overlap the period. */
  holdingsOf(person: Person, within?: readonly EntityKey[], period?: Period): TargetedHolding[] {
    const all: TargetedHolding[] = computeAdminHoldings(person, period);
    for (const { pair, resource } of this.targetsOf(person, within)) {
      for (const each of computeSpaceHoldings(pair, period)) {
        const { role, holder, grant, membership, path, kind, from, to } = each;
        if ((kind === 'share') !== (resource !== undefined)) continue;
        all.push({ role, holder, grant, membership, path, kind, from, to, pair, resource });
      }
    }
    return all;
  }

  /** Loads who made the event behind each fact, and returns a lookup function. */
  async loadActors(
    facts: Iterable<Fact | undefined>,
  ): Promise<(fact: Fact | undefined) => EventActor | undefined> {
    const { views } = this.snapshot;
    const positions = new Set<Position>();
    for (const fact of facts) if (fact) positions.add(fact.position);
    const actors = await (this.actorCache?.find(views, [...positions]) ??
      views.events.findActors([...positions]));
    const nameOf = await loadActorNames(
      this.snapshot,
      distinct(actors.values()).map((actor) => ({ actor })),
    );
    return (fact) => {
      const id = fact && actors.get(fact.position);
      return fact && id !== undefined
        ? { id, name: nameOf({ actor: id, time: fact.time }) }
        : undefined;
    };
  }
}

function spacesWithRolesOrShares(
  people: readonly Person[],
  shared: readonly SharedResource[],
): EntityKey[] {
  const spaces = new Set(shared.map(({ space }) => space));
  for (const person of people) for (const space of person.spacesWithRoles()) spaces.add(space);
  return [...spaces];
}

export function resourcesSharedWith(person: Person, shares: ShareIndex): SharedResource[] {
  if (shares.size === 0) return [];
  const shared = person.holders.flatMap(({ key }) => shares.get(key) ?? []);
  return [...new Map(shared.map((each) => [each.resource, each])).values()];
}

/** Everyone who may ever have held anything in these spaces, in key order. */
export function findPossibleHolders(
  snapshot: ReadSnapshot,
  spaces: readonly EntityKey[] | undefined,
  shares: ShareIndex,
): Promise<EntityKey[]> {
  const isShared = [...shares.values()].flat().some(({ space }) => spaces?.includes(space));
  const audience =
    !spaces || isShared ? { everyone: true } : { admins: true, linkedTo: new Set(spaces) };
  return new CandidateFinder(snapshot.views, snapshot.policies).users(audience);
}
