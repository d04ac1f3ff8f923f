import { setImmediate } from 'node:timers/promises';
import {
  ALL_TIME,
  ALLOW,
  appendSpan,
  buildSpans,
  chunksOf,
  collectChangeTimes,
  combineSpans,
  computeProfileSpans,
  type EntityKey,
  type EntityKind,
  getOrAdd,
  haveSameDecisions,
  lastMomentAt,
  NO_TARGET,
  partitionPoint,
  type Period,
  type Person,
  type Position,
  type Span,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { CandidateFinder, FactRecorder, ProjectionCache } from '@whocould/projection';
import { type EventLog, OverlayViews, readEntriesAt, readEntriesBetween } from '@whocould/storage';
import { findAffectedUsers } from '../snapshot/compare-snapshots';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

const ENTITIES_PER_CHUNK = 100;
/** Beyond this many events, a full recount is cheaper than finding the entities that they affect. */
const MAX_INCREMENTAL_EVENTS = 20_000;
export const LICENCE_PREFIX = 'licence:';

/** During each span, the entity adds one to the counter that the span's value names. */
type CounterSpans = Span<string>[];

/**
 * Counts a tenant's people, licences and spaces over time. When the log position changes, it recounts only
 * the affected entities.
 */
export class TenantCounter {
  private readonly spansByEntity = new Map<EntityKey, CounterSpans>();
  private readonly deltas = new Map<string, Map<ValidTime, number>>();
  private state: { epoch: string; position: Position } | undefined;

  /** Brings the counts to the snapshot's position. Calls must not overlap. */
  async updateTo(snapshot: ReadSnapshot, log: EventLog, catalog: EventCatalog): Promise<void> {
    const { epoch, position: latest, lastRetraction } = snapshot.views.offset;
    const from = this.state;
    if (from?.epoch === epoch && from.position === snapshot.position) return;
    // Cleared first, so that a failure midway forces a full recount.
    this.state = undefined;
    const isIncremental =
      from?.epoch === epoch &&
      from.position <= latest &&
      lastRetraction <= Math.min(from.position, snapshot.position) &&
      Math.abs(from.position - snapshot.position) <= MAX_INCREMENTAL_EVENTS;
    if (!isIncremental) [this.spansByEntity, this.deltas].forEach((map) => map.clear());
    const { users, spaces } = await (isIncremental
      ? findTouchedEntities(snapshot, log, catalog, from.position)
      : findAllEntities(snapshot));
    // Profiles do not depend on grants, so the groups' grants are not loaded.
    const history = snapshot.history(NO_TARGET);
    for (const chunk of chunksOf(users, ENTITIES_PER_CHUNK)) {
      await this.countPeople(snapshot, await history.loadPeople(chunk));
      history.release(chunk);
    }
    for (const chunk of chunksOf(spaces, ENTITIES_PER_CHUNK))
      await this.countSpaces(snapshot, chunk);
    this.state = { epoch, position: snapshot.position };
  }

  /** The value of each counter at each of the times, which must be ascending. */
  at(times: readonly ValidTime[]): Map<string, number[]> {
    const counters = new Map<string, number[]>();
    for (const [counterName, deltas] of this.deltas) {
      const changes = times.map(() => 0);
      deltas.forEach((step, time) => {
        const first = partitionPoint(times, (each) => each < time);
        if (first < times.length) changes[first] = (changes[first] ?? 0) + step;
      });
      let sum = 0;
      counters.set(
        counterName,
        changes.map((change) => (sum += change)),
      );
    }
    return counters;
  }

  private async countPeople(snapshot: ReadSnapshot, people: readonly Person[]): Promise<void> {
    for (const person of people) {
      const allowed: Period[] = [];
      const possible: Period[] = [];
      for await (const spans of snapshot.access.scan({ user: person.key }, ALL_TIME)) {
        for (const span of spans) {
          if (span.value.verdicts.includes(ALLOW)) allowed.push(span);
          else if (!haveSameDecisions(span.value, undefined)) possible.push(span);
        }
      }
      const access = combineSpans(
        mergePeriods(allowed, 'people'),
        mergePeriods(possible, 'uncertain'),
        (sure, unsure) => sure ?? unsure,
      );
      const licences = combineSpans(
        computeProfileSpans(person, ALL_TIME),
        [],
        (profile) => profile && LICENCE_PREFIX + (profile.entitlements.licence ?? ''),
      );
      this.replace(person.key, [...access, ...licences]);
    }
    await setImmediate();
  }

  private async countSpaces(snapshot: ReadSnapshot, keys: readonly EntityKey[]): Promise<void> {
    const history = snapshot.history();
    await history.loadSpaces(keys);
    for (const space of keys.map((key) => history.entityHistory(key))) {
      this.replace(
        space.key,
        buildSpans(collectChangeTimes(space.generalRegisters, ALL_TIME), ALL_TIME, (time) =>
          space.existsAt(lastMomentAt(time)) ? 'spaces' : undefined,
        ),
      );
    }
  }

  private replace(key: EntityKey, spans: CounterSpans): void {
    const add = ({ from, to, value }: Span<string>, sign: number): void => {
      const deltas = getOrAdd(this.deltas, value, () => new Map<ValidTime, number>());
      for (const [time, step] of [
        [from, sign],
        [to, -sign],
      ] as const) {
        const sum = (deltas.get(time) ?? 0) + step;
        if (sum === 0) deltas.delete(time);
        else deltas.set(time, sum);
      }
    };
    for (const span of this.spansByEntity.get(key) ?? []) add(span, -1);
    for (const span of spans) add(span, 1);
    this.spansByEntity.set(key, spans);
  }
}

function mergePeriods(periods: Period[], value: string): CounterSpans {
  const union: CounterSpans = [];
  for (const { from, to } of periods.sort((a, b) => a.from - b.from)) {
    appendSpan(union, { from: Math.max(from, union.at(-1)?.to ?? from), to, value });
  }
  return union;
}

type EntitiesToCount = Record<'users' | 'spaces', EntityKey[]>;

async function findAllEntities({ views, policies }: ReadSnapshot): Promise<EntitiesToCount> {
  const users = await new CandidateFinder(views, policies).users({ everyone: true });
  return { users, spaces: (await views.entities.findByKind('space')).map(({ key }) => key) };
}

async function findTouchedEntities(
  snapshot: ReadSnapshot,
  log: EventLog,
  catalog: EventCatalog,
  other: Position,
): Promise<EntitiesToCount> {
  const first = Math.min(other, snapshot.position);
  const last = Math.max(other, snapshot.position);
  const recorder = new FactRecorder(
    new OverlayViews(snapshot.views, last, last),
    new ProjectionCache(),
    snapshot.views.offset,
    catalog,
    (positions) => readEntriesAt(log, snapshot.tenant, positions),
  );
  for await (const entries of readEntriesBetween(log, snapshot.tenant, first, last))
    await recorder.applyToCache(entries);
  const ofKind = (wanted: EntityKind): EntityKey[] =>
    [...recorder.touched].flatMap(([key, kind]) => (kind === wanted ? [key] : []));
  return {
    users: await findAffectedUsers(await snapshot.knownAt(last), first, recorder),
    spaces: ofKind('space'),
  };
}
