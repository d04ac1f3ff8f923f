import { setImmediate as breathe } from 'node:timers/promises';
import {
  ALL_TIME,
  ALLOW,
  chunksOf,
  combine,
  countLeading,
  decideAlike,
  endOf,
  type EntityKey,
  type EntityKind,
  extend,
  getOrAdd,
  NO_TARGET,
  type Period,
  type Person,
  type Position,
  profilesOf,
  sample,
  type Span,
  turningPoints,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { Candidates, FactRecorder, TenantMemory } from '@whocould/projection';
import { entriesAt, entriesBetween, type EventLog, PendingViews } from '@whocould/storage';
import { usersTouched } from '../snapshot/comparison';
import type { Reading } from '../snapshot/reading';

const ENTITIES_PER_CHUNK = 100;
/** Past this many events, counting afresh is cheaper than finding what they touched. */
const MAX_EVENTS_TO_FOLLOW = 20_000;
export const LICENCE = 'licence:';

/** While a span lasts, its entity counts toward the tally that it names. */
type Counted = Span<string>[];

/** How many people, licences and spaces there were at any time. It moves from position to position by recounting what was touched. */
export class Census {
  private readonly counted = new Map<EntityKey, Counted>();
  private readonly steps = new Map<string, Map<ValidTime, number>>();
  private state: { epoch: string; position: Position } | undefined;

  /** Calls must not overlap. */
  async moveTo(reading: Reading, log: EventLog, catalog: EventCatalog): Promise<void> {
    const [{ epoch, position: latest, lastRetraction }, from] = [
      reading.views.checkpoint,
      this.state,
    ];
    if (from?.epoch === epoch && from.position === reading.position) return;
    // A failure midway leaves it in no state.
    this.state = undefined;
    const isNear =
      from?.epoch === epoch &&
      from.position <= latest &&
      lastRetraction <= Math.min(from.position, reading.position) &&
      Math.abs(from.position - reading.position) <= MAX_EVENTS_TO_FOLLOW;
    if (!isNear) [this.counted, this.steps].forEach((map) => map.clear());
    const { users, spaces } = await (isNear
      ? touchedBetween(reading, log, catalog, from.position)
      : everything(reading));
    // Profiles do not depend on grants, so those of groups are left unread.
    const history = reading.history(NO_TARGET);
    for (const chunk of chunksOf(users, ENTITIES_PER_CHUNK)) {
      await this.countPeople(reading, await history.people(chunk));
      history.release(chunk);
    }
    for (const chunk of chunksOf(spaces, ENTITIES_PER_CHUNK))
      await this.countSpaces(reading, chunk);
    this.state = { epoch, position: reading.position };
  }

  /** Each tally at each of the times, which must be ascending. */
  at(times: readonly ValidTime[]): Map<string, number[]> {
    const tallies = new Map<string, number[]>();
    for (const [tally, steps] of this.steps) {
      const changes = times.map(() => 0);
      steps.forEach((step, time) => {
        const first = countLeading(times, (each) => each < time);
        if (first < times.length) changes[first] = (changes[first] ?? 0) + step;
      });
      let sum = 0;
      tallies.set(
        tally,
        changes.map((change) => (sum += change)),
      );
    }
    return tallies;
  }

  private async countPeople(reading: Reading, people: readonly Person[]): Promise<void> {
    for (const person of people) {
      const [allowed, possible]: [Period[], Period[]] = [[], []];
      for await (const spans of reading.access.scan({ user: person.key }, ALL_TIME)) {
        for (const span of spans) {
          if (span.value.verdicts.includes(ALLOW)) allowed.push(span);
          else if (!decideAlike(span.value, undefined)) possible.push(span);
        }
      }
      const access = combine(
        unionOf(allowed, 'people'),
        unionOf(possible, 'uncertain'),
        (sure, unsure) => sure ?? unsure,
      );
      const licences = combine(
        profilesOf(person, ALL_TIME),
        [],
        (profile) => profile && LICENCE + (profile.credentials.licence ?? ''),
      );
      this.replace(person.key, [...access, ...licences]);
    }
    await breathe();
  }

  private async countSpaces(reading: Reading, keys: readonly EntityKey[]): Promise<void> {
    const history = reading.history();
    await history.loadSpaces(keys);
    for (const space of keys.map((key) => history.dossier(key))) {
      this.replace(
        space.key,
        sample(turningPoints(space.generalRegisters, ALL_TIME), ALL_TIME, (time) =>
          space.existsAt(endOf(time)) ? 'spaces' : undefined,
        ),
      );
    }
  }

  private replace(key: EntityKey, spans: Counted): void {
    const add = ({ from, to, value }: Span<string>, sign: number): void => {
      const steps = getOrAdd(this.steps, value, () => new Map<ValidTime, number>());
      for (const [time, step] of [
        [from, sign],
        [to, -sign],
      ] as const) {
        const sum = (steps.get(time) ?? 0) + step;
        if (sum === 0) steps.delete(time);
        else steps.set(time, sum);
      }
    };
    for (const span of this.counted.get(key) ?? []) add(span, -1);
    for (const span of spans) add(span, 1);
    this.counted.set(key, spans);
  }
}

function unionOf(periods: Period[], value: string): Counted {
  const union: Counted = [];
  for (const { from, to } of periods.sort((a, b) => a.from - b.from)) {
    extend(union, { from: Math.max(from, union.at(-1)?.to ?? from), to, value });
  }
  return union;
}

type Population = Record<'users' | 'spaces', EntityKey[]>;

async function everything({ views, policies }: Reading): Promise<Population> {
  const users = await new Candidates(views, policies).users({ everyone: true });
  return { users, spaces: (await views.entities.ofKind('space')).map(({ key }) => key) };
}

async function touchedBetween(
  reading: Reading,
  log: EventLog,
  catalog: EventCatalog,
  other: Position,
): Promise<Population> {
  const [first, last] = [Math.min(other, reading.position), Math.max(other, reading.position)];
  const recorder = new FactRecorder(
    new PendingViews(reading.views, last, last),
    new TenantMemory(),
    reading.views.checkpoint,
    catalog,
    (positions) => entriesAt(log, reading.tenant, positions),
  );
  for await (const entries of entriesBetween(log, reading.tenant, first, last))
    await recorder.absorb(entries);
  const ofKind = (wanted: EntityKind): EntityKey[] =>
    [...recorder.touched].flatMap(([key, kind]) => (kind === wanted ? [key] : []));
  return {
    users: await usersTouched(await reading.knownAt(last), first, recorder),
    spaces: ofKind('space'),
  };
}
