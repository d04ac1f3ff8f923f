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
  type App,
} from '@whocould/domain';
import { type ReadSnapshot, loadApps, loadResources } from '@whocould/queries';

export interface PackScope {
  readonly users: readonly EntityKey[];
  readonly spaces: readonly EntityKey[];
  readonly withShares: boolean;
  /** The id of the resource that was asked about. */
  readonly resource?: string;
  /** Whether the answer names those who made the changes. */
  readonly withActors: boolean;
}

/** The positions of all events that ever affect these users in these spaces, or that give their names. */
export async function findEvidencePositions(
  snapshot: ReadSnapshot,
  { users, spaces, withShares, resource: asked, withActors }: PackScope,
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
  const observations = await snapshot.views.facts.findObservations(snapshot.position);
  // A doubt about someone's groups comes with their whole event, which may be none of the reader's business.
  include(observations.filter(({ attribute }) => attribute !== 'groups-doubted'));
  const includeApp = (app: App | undefined): void => {
    if (!app) return;
    named.add(app.history.key);
    include([...app.history.factsAfter(0), ...(app.history.retracted ?? [])]);
  };
  if (asked !== undefined) includeApp((await loadApps(snapshot, [asked])).get(asked));
  for (const person of people) {
    include(person.registers.flatMap(({ facts }) => facts));
    for (const { key } of person.holders) named.add(key);
  }
  for (const space of spaces) {
    includeGeneral(history.entityHistory(space));
    const resources = withShares ? resourcesOf(history.entityHistory(space)) : [];
    const resourceOf = await loadResources(snapshot, history, resources);
    for (const resource of resources.map((key) => history.entityHistory(key))) {
      includeApp(resourceOf(resource.key).app);
      await history.load(resource.grants.keys());
      include([...resource.factsAfter(0), ...(resource.retracted ?? [])]);
      for (const key of [resource.key, ...resource.grants.keys()]) {
        named.add(key);
        include(history.entityHistory(key).register('deleted').facts);
      }
    }
    for (const person of people) {
      include(findRetractedFacts(new Pair(person, space)));
      for (const resource of [undefined, ...resources.map(resourceOf)]) {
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
