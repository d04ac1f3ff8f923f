import {
  ALL_TIME,
  ascending,
  distinct,
  type Dossier,
  type EntityKey,
  type Moment,
  Pair,
  type Position,
  resourcesOf,
  TENANT,
} from '@whocould/domain';
import type { Reading } from '@whocould/queries';

export interface Subject {
  readonly users: readonly EntityKey[];
  readonly spaces: readonly EntityKey[];
  readonly withShares: boolean;
  /** Whether the answer names those who made the changes. */
  readonly withActors: boolean;
}

/** The events that bear on these users in these spaces at any time, and those that give their names. */
export async function groundsOf(
  reading: Reading,
  { users, spaces, withShares, withActors }: Subject,
): Promise<Position[]> {
  const history = reading.history();
  const people = await history.people(users);
  await history.loadSpaces(spaces);
  const [positions, named] = [new Set<Position>(), new Set([...users, ...spaces])];
  const take = (moments: readonly Moment[]): void => {
    for (const { position } of moments) if (position <= reading.position) positions.add(position);
  };
  const takeGeneral = ({ generalRegisters }: Dossier): void =>
    take(generalRegisters.flatMap(({ facts }) => facts));

  takeGeneral(history.dossier(TENANT));
  for (const person of people) {
    take(person.registers.flatMap(({ facts }) => facts));
    for (const { key } of person.holders) named.add(key);
  }
  for (const space of spaces) {
    takeGeneral(history.dossier(space));
    const resources = withShares ? resourcesOf(history.dossier(space)) : [];
    await history.load(resources);
    for (const resource of resources.map((key) => history.dossier(key))) {
      await history.load(resource.grants.keys());
      take(resource.factsAfter(0));
      for (const key of [resource.key, ...resource.grants.keys()]) {
        named.add(key);
        take(history.dossier(key).register('deleted').facts);
      }
    }
    for (const person of people) {
      for (const resource of [undefined, ...resources.map((key) => history.dossier(key))]) {
        take(new Pair(person, space, resource).factsWithin(ALL_TIME));
      }
    }
  }
  if (withActors) {
    const actors = (await reading.views.events.at([...positions])).flatMap(
      ({ actor }) => actor ?? [],
    );
    for (const key of (await reading.findKeys('user', distinct(actors))).values()) named.add(key);
  }
  take(await reading.views.labels.of([...named]));
  return [...positions].sort(ascending);
}
