import {
  ALL_TIME,
  ascending,
  distinct,
  type Dossier,
  type EntityKey,
  type Fact,
  Pair,
  type Position,
  resourcesOf,
  retractedFacts,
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
  // A retracted event comes with its retraction, so that a reader sees why it does not count.
  const take = (rows: readonly Pick<Fact, 'position' | 'retractedAt'>[]): void => {
    for (const { position, retractedAt } of rows) {
      if (position > reading.position) continue;
      positions.add(position);
      if (retractedAt !== null && retractedAt <= reading.position) positions.add(retractedAt);
    }
  };
  const takeGeneral = ({ generalRegisters }: Dossier): void =>
    take(generalRegisters.flatMap(({ facts }) => facts));

  takeGeneral(history.dossier(TENANT));
  // The action asked about may be one that only a retracted policy has.
  take(history.dossier(TENANT).retracted ?? []);
  take(await reading.views.facts.observations(reading.position));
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
      take([...resource.factsAfter(0), ...(resource.retracted ?? [])]);
      for (const key of [resource.key, ...resource.grants.keys()]) {
        named.add(key);
        take(history.dossier(key).register('deleted').facts);
      }
    }
    for (const person of people) {
      take(retractedFacts(new Pair(person, space)));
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
  // Where nothing bears on the question, the pack still shows that the log had begun.
  if (positions.size === 0 && reading.position > 0) positions.add(1);
  return [...positions].sort(ascending);
}
