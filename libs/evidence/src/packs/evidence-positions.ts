import {
  ALL_TIME,
  ascending,
  distinct,
  type EntityHistory,
  type EntityKey,
  type Fact,
  Pair,
  type Position,
  resourcesOf,
  findRetractedFacts,
  TENANT,
} from '@whocould/domain';
import type { ReadSnapshot } from '@whocould/queries';

export interface PackScope {
  readonly users: readonly EntityKey[];
  readonly spaces: readonly EntityKey[];
  readonly withShares: boolean;
  /** Whether the answer names those who made the changes. */
  readonly withActors: boolean;
}

/** The positions of all events that ever affect these users in these spaces, or that give their names. */
export async function findEvidencePositions(
  snapshot: ReadSnapshot,
  { users, spaces, withShares, withActors }: PackScope,
): Promise<Position[]> {
  const history = snapshot.history();
  const people = await history.loadPeople(users);
  await history.loadSpaces(spaces);
  const positions = new Set<Position>();
  const named = new Set([...users, ...spaces]);
  // A retracted event comes with its retraction, so that a reader sees why it does not count.
  const include = (rows: readonly Pick<Fact, 'position' | 'retractedAt'>[]): void => {
    for (const { position, retractedAt } of rows) {
      if (position > snapshot.position) continue;
      positions.add(position);
      if (retractedAt !== null && retractedAt <= snapshot.position) positions.add(retractedAt);
    }
  };
  const includeGeneral = ({ generalRegisters }: EntityHistory): void =>
    include(generalRegisters.flatMap(({ facts }) => facts));

  includeGeneral(history.entityHistory(TENANT));
  // The action asked about may be one that only a retracted policy has.
  include(history.entityHistory(TENANT).retracted ?? []);
  include(await snapshot.views.facts.findObservations(snapshot.position));
  for (const person of people) {
    include(person.registers.flatMap(({ facts }) => facts));
    for (const { key } of person.holders) named.add(key);
  }
  for (const space of spaces) {
    includeGeneral(history.entityHistory(space));
    const resources = withShares ? resourcesOf(history.entityHistory(space)) : [];
    await history.load(resources);
    for (const resource of resources.map((key) => history.entityHistory(key))) {
      await history.load(resource.grants.keys());
      include([...resource.factsAfter(0), ...(resource.retracted ?? [])]);
      for (const key of [resource.key, ...resource.grants.keys()]) {
        named.add(key);
        include(history.entityHistory(key).register('deleted').facts);
      }
    }
    for (const person of people) {
      include(findRetractedFacts(new Pair(person, space)));
      for (const resource of [undefined, ...resources.map((key) => history.entityHistory(key))]) {
        include(new Pair(person, space, resource).factsWithin(ALL_TIME));
      }
    }
  }
  if (withActors) {
    const actors = (await snapshot.views.events.at([...positions])).flatMap(
      ({ actor }) => actor ?? [],
    );
    for (const key of (await snapshot.findKeys('user', distinct(actors))).values()) named.add(key);
  }
  include(await snapshot.views.labels.findByEntities([...named]));
  // If no event is relevant, include the first one to show that the log was not empty.
  if (positions.size === 0 && snapshot.position > 0) positions.add(1);
  return [...positions].sort(ascending);
}
