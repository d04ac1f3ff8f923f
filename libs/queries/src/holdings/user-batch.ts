import {
  computeAdminHoldings,
  ascending,
  distinct,
  type EntityKey,
  type Fact,
  getOrAdd,
  type Holding,
  Pair,
  type Person,
  computeSpaceHoldings,
  parseResourceSpaceId,
} from '@whocould/domain';
import { CandidateFinder, type LoadedHistory } from '@whocould/projection';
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
  ) {}

  /** With `onlySpace`, only that space is loaded, and the batch must not be asked about others. */
  static async load(
    snapshot: ReadSnapshot,
    users: readonly EntityKey[],
    shares: ShareIndex,
    onlySpace?: EntityKey,
  ): Promise<UserBatch> {
    const history = snapshot.history(onlySpace);
    const people = await history.loadPeople(users);
    const shared = people.flatMap((person) => resourcesSharedWith(person, shares));
    const spaces =
      onlySpace !== undefined
        ? [onlySpace]
        : distinct([
            ...people.flatMap((person) => [...person.spacesWithRoles()]),
            ...shared.map(({ space }) => space),
          ]);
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
    );
  }

  /** Each space in which the person ever had a role, and each resource ever shared with them. */
  targetsOf(person: Person, within?: readonly EntityKey[]): HoldingTarget[] {
    const isWithin = (space: EntityKey): boolean => within?.includes(space) ?? true;
    const spaces = [...person.spacesWithRoles()].filter(isWithin).sort(ascending);
    const shared = resourcesSharedWith(person, this.shares).filter(({ space }) => isWithin(space));
    return [
      ...spaces.map((space) => ({ pair: new Pair(person, space) })),
      ...shared.map(({ space, resource }) => ({
        pair: new Pair(person, space, this.resourceOf(resource)),
        resource,
      })),
    ];
  }

  holdingsOf(person: Person, within?: readonly EntityKey[]): TargetedHolding[] {
    const inTargets = this.targetsOf(person, within).flatMap((target) =>
      computeSpaceHoldings(target.pair)
        .filter(({ kind }) => (kind === 'share') === (target.resource !== undefined))
        .map((holding) => ({ ...holding, ...target })),
    );
    return [...computeAdminHoldings(person), ...inTargets];
  }

  /** Loads who made the event behind each fact, and returns a lookup function. */
  async loadActors(
    facts: readonly (Fact | undefined)[],
  ): Promise<(fact: Fact | undefined) => EventActor | undefined> {
    const headers = await this.snapshot.views.events.at(
      distinct(facts.flatMap((fact) => fact?.position ?? [])),
    );
    const nameOf = await loadActorNames(this.snapshot, headers);
    const actors = new Map<number | undefined, EventActor>();
    for (const header of headers) {
      if (header.actor !== null)
        actors.set(header.position, { id: header.actor, name: nameOf(header) });
    }
    return (fact) => actors.get(fact?.position);
  }
}

export function resourcesSharedWith(person: Person, shares: ShareIndex): SharedResource[] {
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
