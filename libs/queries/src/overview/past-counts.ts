import { setImmediate } from 'node:timers/promises';
import {
  accessLevelOf,
  ALL_TIME,
  chunksOf,
  computeLicenceSpans,
  computeProfileSpans,
  computeSpaceTypeSpans,
  type EntityKey,
  mergeAccessLevels,
  NO_TARGET,
  type Position,
  type Span,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { BatchProjector, CandidateFinder, ProjectionCache } from '@whocould/projection';
import { type EventLog, OverlayViews } from '@whocould/storage';
import { findAffectedUsers } from '../snapshot/compare-snapshots';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { TraitSteps } from './trait-counts';

const ENTITIES_PER_CHUNK = 100;
/** Beyond this many events, counting everyone is cheaper than finding the entities that they affect. */
const MAX_INCREMENTAL_EVENTS = 20_000;

/** The counts as they were known at an earlier position. */
export interface PastCounts {
  readonly position: Position;
  readonly epoch: string;
  readonly steps: TraitSteps;
  /** True if the steps are a correction to the stored traits, and so hold only while those stay as they are. */
  readonly isCorrection: boolean;
}

type EntitiesToCount = Record<'users' | 'spaces', readonly EntityKey[]>;

/** The stored traits are those of the latest position, so these are worked out from the facts. */
export async function computePastCounts(
  snapshot: ReadSnapshot,
  log: EventLog,
  catalog: EventCatalog,
): Promise<PastCounts> {
  const { position, views } = snapshot;
  const { epoch, position: latest, lastRetraction } = views.offset;
  const isCorrection = lastRetraction <= position && latest - position <= MAX_INCREMENTAL_EVENTS;
  const { users, spaces } = await (isCorrection
    ? findTouchedEntities(snapshot, log, catalog)
    : findAllEntities(snapshot));
  const steps = new TraitSteps();
  for (const chunk of chunksOf(isCorrection ? [...users, ...spaces] : [], ENTITIES_PER_CHUNK)) {
    for (const row of await views.traits.findByEntities(chunk)) steps.add(row.trait, [row], -1);
  }
  await countUsers(snapshot, users, steps);
  for (const chunk of chunksOf(spaces, ENTITIES_PER_CHUNK)) {
    const history = snapshot.history();
    await history.loadSpaces(chunk);
    for (const key of chunk)
      steps.add('type', computeSpaceTypeSpans(history.entityHistory(key), ALL_TIME));
  }
  return { position, epoch, steps, isCorrection };
}

async function countUsers(
  snapshot: ReadSnapshot,
  users: readonly EntityKey[],
  steps: TraitSteps,
): Promise<void> {
  // Profiles do not depend on grants, so the groups' grants are not loaded.
  const history = snapshot.history(NO_TARGET);
  for (const chunk of chunksOf(users, ENTITIES_PER_CHUNK)) {
    for (const person of await history.loadPeople(chunk)) {
      const held: Span<string>[] = [];
      for await (const spans of snapshot.access.scan({ user: person.key }, ALL_TIME)) {
        for (const { from, to, value } of spans)
          held.push({ from, to, value: accessLevelOf(value) ?? '' });
      }
      steps.add('access', mergeAccessLevels(held));
      steps.add('licence', computeLicenceSpans(computeProfileSpans(person, ALL_TIME), ALL_TIME));
    }
    history.release(chunk);
    await setImmediate();
  }
}

async function findAllEntities({ views, policies }: ReadSnapshot): Promise<EntitiesToCount> {
  const candidates = new CandidateFinder(views, policies);
  return { users: await candidates.users({ everyone: true }), spaces: await candidates.spaces() };
}

async function findTouchedEntities(
  snapshot: ReadSnapshot,
  log: EventLog,
  catalog: EventCatalog,
): Promise<EntitiesToCount> {
  const { tenant, position, views } = snapshot;
  const latest = views.offset.position;
  const projector = new BatchProjector(
    log,
    catalog,
    tenant,
    new OverlayViews(views, latest, latest),
  );
  const changes = await projector.follow(new ProjectionCache(), position);
  return {
    users: await findAffectedUsers(await snapshot.knownAt(latest), position, changes),
    spaces: [...changes.touched].flatMap(([key, kind]) => (kind === 'space' ? [key] : [])),
  };
}
