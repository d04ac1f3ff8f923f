import {
  adminHoldingsOf,
  ascending,
  distinct,
  type EntityKey,
  type Fact,
  getOrAdd,
  type Holding,
  Pair,
  type Person,
  spaceHoldingsOf,
  spaceIdIn,
} from '@whocould/domain';
import { Candidates, type LoadedHistory } from '@whocould/projection';
import { actorNames } from '../snapshot/actors';
import type { Names } from '../snapshot/names';
import type { Reading } from '../snapshot/reading';

export interface Shared {
  readonly space: EntityKey;
  readonly resource: EntityKey;
}

/** By the user or group that it was shared with. */
export type ShareIndex = ReadonlyMap<EntityKey, readonly Shared[]>;

export interface Place {
  readonly pair: Pair;
  readonly resource?: EntityKey;
}

/** Without a place, it is an admin role, which reaches into every space. */
export type Placed = Holding & Partial<Place>;

export interface Actor {
  readonly id: string;
  readonly name: string | null;
}

export async function indexShares(reading: Reading): Promise<ShareIndex> {
  const resources = await reading.views.entities.ofKind('resource');
  const [spaces, history] = [
    await reading.findKeys(
      'space',
      resources.map(({ id }) => spaceIdIn(id)),
    ),
    reading.history(),
  ];
  await history.load(resources.map(({ key }) => key));
  const index = new Map<EntityKey, Shared[]>();
  for (const { key: resource, id } of resources.sort((a, b) => a.key - b.key)) {
    const space = spaces.get(spaceIdIn(id));
    for (const holder of history.dossier(resource).grants.keys()) {
      if (space !== undefined) getOrAdd(index, holder, () => []).push({ space, resource });
    }
  }
  return index;
}

/** A few people, with all that is needed to report on them. */
export class Cohort {
  private constructor(
    readonly reading: Reading,
    readonly history: LoadedHistory,
    readonly people: readonly Person[],
    readonly names: Names,
    private readonly shares: ShareIndex,
  ) {}

  /** With a space, the cohort can speak only of that one. */
  static async load(
    reading: Reading,
    users: readonly EntityKey[],
    shares: ShareIndex,
    onlySpace?: EntityKey,
  ): Promise<Cohort> {
    const history = reading.history(onlySpace);
    const people = await history.people(users);
    const shared = people.flatMap((person) => sharedWith(person, shares));
    const spaces =
      onlySpace !== undefined
        ? [onlySpace]
        : distinct([
            ...people.flatMap((person) => [...person.spacesWithRoles()]),
            ...shared.map(({ space }) => space),
          ]);
    const resources = shared.map(({ resource }) => resource);
    await history.loadSpaces(spaces);
    await history.load(resources);
    const holders = people.flatMap(({ holders }) => holders.map(({ key }) => key));
    return new Cohort(
      reading,
      history,
      people,
      await reading.names(distinct([...holders, ...spaces, ...resources])),
      shares,
    );
  }

  /** Each space in which the person ever had a role, and each resource ever shared with them. */
  placesOf(person: Person, within?: readonly EntityKey[]): Place[] {
    const isWithin = (space: EntityKey): boolean => within?.includes(space) ?? true;
    const spaces = [...person.spacesWithRoles()].filter(isWithin).sort(ascending);
    const shared = sharedWith(person, this.shares).filter(({ space }) => isWithin(space));
    return [
      ...spaces.map((space) => ({ pair: new Pair(person, space) })),
      ...shared.map(({ space, resource }) => ({
        pair: new Pair(person, space, person.history.dossier(resource)),
        resource,
      })),
    ];
  }

  holdingsOf(person: Person, within?: readonly EntityKey[]): Placed[] {
    const inPlaces = this.placesOf(person, within).flatMap((place) =>
      spaceHoldingsOf(place.pair)
        .filter(({ kind }) => (kind === 'share') === (place.resource !== undefined))
        .map((holding) => ({ ...holding, ...place })),
    );
    return [...adminHoldingsOf(person), ...inPlaces];
  }

  /** Who made the event behind each of these facts. */
  async actorsOf(
    facts: readonly (Fact | undefined)[],
  ): Promise<(fact: Fact | undefined) => Actor | undefined> {
    const headers = await this.reading.views.events.at(
      distinct(facts.flatMap((fact) => fact?.position ?? [])),
    );
    const nameOf = await actorNames(this.reading, headers);
    const actors = new Map<number | undefined, Actor>();
    for (const header of headers) {
      if (header.actor !== null)
        actors.set(header.position, { id: header.actor, name: nameOf(header) });
    }
    return (fact) => actors.get(fact?.position);
  }
}

export function sharedWith(person: Person, shares: ShareIndex): Shared[] {
  const shared = person.holders.flatMap(({ key }) => shares.get(key) ?? []);
  return [...new Map(shared.map((each) => [each.resource, each])).values()];
}

/** Everyone who may ever have held anything in these spaces, in key order. */
export function possibleHolders(
  reading: Reading,
  spaces: readonly EntityKey[] | undefined,
  shares: ShareIndex,
): Promise<EntityKey[]> {
  const isShared = [...shares.values()].flat().some(({ space }) => spaces?.includes(space));
  const audience =
    !spaces || isShared ? { everyone: true } : { admins: true, linkedTo: new Set(spaces) };
  return new Candidates(reading.views, reading.policies).users(audience);
}
