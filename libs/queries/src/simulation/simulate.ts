import { setImmediate as breathe } from 'node:timers/promises';
import {
  ALL_TIME,
  chunksOf,
  formatEnd,
  formatTime,
  instant,
  listed,
  quoted,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { FactRecorder, TenantMemory } from '@whocould/projection';
import { type Entity, entriesAt, type EventLog, PendingViews } from '@whocould/storage';
import { caveatsOfTenant } from '../caveats/caveats';
import type { Query } from '../parameters/query';
import type { QuestionSpec } from '../parameters/question-spec';
import { placeOfPair, takePage } from '../responses/paging';
import type { Caveat } from '../responses/shared-schemas';
import { discrepancies, type Discrepancy, usersTouched } from '../snapshot/comparison';
import { Reading } from '../snapshot/reading';
import { TenantCache } from '../snapshot/tenant-cache';
import type { Simulation } from './simulation.response';

const USERS_PER_CHUNK = 50;
const EVENTS_PER_CHUNK = 1000;
const MAX_NAMED_IDS = 10;

export const SIMULATE: QuestionSpec = {
  summary: 'Who would gain and lose what if these events were stored. Nothing is',
  required: [],
  optional: ['user', 'space', 'at', 'tz', 'atPosition', 'knownAt', 'minPosition', 'limit', 'after'],
};

/** `events` are valid, and in JSON. */
export async function simulate(
  before: Reading,
  query: Query,
  events: readonly string[],
  log: EventLog,
  catalog: EventCatalog,
): Promise<Simulation> {
  const latest = before.views.checkpoint.position;
  const entries = events.map((event, index) => ({
    event,
    position: latest + index + 1,
    recordedAt: 0,
  }));
  const views = new PendingViews(before.views, before.position, latest + events.length);
  const recorder = new FactRecorder(
    views,
    new TenantMemory(),
    views.checkpoint,
    catalog,
    async function* (positions) {
      yield* entriesAt(
        log,
        before.tenant,
        positions.filter((position) => position <= latest),
      );
      yield positions.flatMap((position) => entries[position - latest - 1] ?? []);
    },
  );
  const newcomers: Entity[] = [];
  for (const chunk of chunksOf(entries, EVENTS_PER_CHUNK)) {
    for (const entity of (await recorder.recordFacts(chunk)).entities) newcomers.push(entity);
    await breathe();
  }
  const after = await Reading.open(
    before.tenant,
    views,
    views.checkpoint.position,
    new TenantCache(''),
  );

  const filter = await after.filter(query.given);
  const [lastUser = -1, lastSpace = -1, lastFrom = 0] = query.place ?? [];
  const touched =
    filter.user === undefined ? await usersTouched(after, latest, recorder) : [filter.user];
  async function* found(): AsyncGenerator<Discrepancy[]> {
    for (const users of chunksOf(
      touched.filter((user) => user >= lastUser),
      USERS_PER_CHUNK,
    )) {
      yield discrepancies(
        [before, after],
        users,
        ALL_TIME,
        filter.space === undefined ? undefined : [filter.space],
      );
      await breathe();
    }
  }
  const { items, next } = await takePage(
    query,
    before.position,
    found(),
    (each) =>
      (each.user - lastUser || each.space - lastSpace || each.from - lastFrom) > 0
        ? each
        : undefined,
    ({ user, space, from }) => [user, space, from],
  );
  const names = await after.names(items.flatMap(placeOfPair));
  return {
    items: items.map(({ user, space, from, to, delta }) => ({
      ...names.user(user, from),
      ...names.space(space, from),
      from: formatTime(from),
      to: formatEnd(to),
      ...delta,
    })),
    next,
    position: before.position,
    caveats: [...(await caveatsOfTenant(before, instant(query.at))), ...unknownIds(newcomers)],
  };
}

/** A mistyped id changes nothing, which must not read as "safe to do". */
function unknownIds(entities: readonly Entity[]): Caveat[] {
  const all = entities.filter(
    ({ kind }) => kind === 'user' || kind === 'group' || kind === 'space',
  );
  if (all.length === 0) return [];
  const named = all.slice(0, MAX_NAMED_IDS).map(({ kind, id }) => `the ${kind} ${quoted(id)}`);
  if (all.length > named.length) named.push(`${all.length - named.length} more`);
  const message = `No stored event names ${listed(named, 'or')}. Events take exact ids, so check the spelling.`;
  return [{ kind: 'not-yet-on-record', message }];
}
