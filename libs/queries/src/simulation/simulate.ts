import { setImmediate } from 'node:timers/promises';
import {
  ALL_TIME,
  chunksOf,
  formatEnd,
  formatList,
  formatTime,
  instantPeriod,
  quote,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { FactRecorder, ProjectionCache } from '@whocould/projection';
import { type Entity, type EventLog, OverlayViews, readEntriesAt } from '@whocould/storage';
import { findTenantCaveats } from '../caveats/caveats';
import { type ParsedQuery, parseSwitch } from '../parameters/query';
import type { QuestionSpec } from '../parameters/question-spec';
import { takePage } from '../responses/paging';
import type { Caveat } from '../responses/shared-schemas';
import {
  type AccessDifference,
  ComparisonCaches,
  findAccessDifferences,
  findAffectedUsers,
} from '../snapshot/compare-snapshots';
import { ReadSnapshot } from '../snapshot/read-snapshot';
import { TenantCache } from '../snapshot/tenant-cache';
import type { SimulationResponse } from './simulation.response';
import { entityKeysOf, sharedResourceFields, takePageWithShares } from '../shares/share-pages';
import { scanShareDifferences } from '../shares/share-access';

const USERS_PER_CHUNK = 50;
const EVENTS_PER_CHUNK = 1000;
const MAX_NAMED_IDS = 10;

export const SIMULATE_SPEC: QuestionSpec = {
  summary: 'Show who would gain or lose access if these events were stored, without storing them',
  required: [],
  optional: [
    'user',
    'space',
    'shares',
    'at',
    'tz',
    'atPosition',
    'knownAt',
    'minPosition',
    'limit',
    'after',
  ],
};

/** Works out how access would change if the events were stored. They must be validated JSON texts. */
export async function simulate(
  before: ReadSnapshot,
  query: ParsedQuery,
  events: readonly string[],
  log: EventLog,
  catalog: EventCatalog,
): Promise<SimulationResponse> {
  const latest = before.views.offset.position;
  const entries = events.map((event, index) => ({
    event,
    position: latest + index + 1,
    recordedAt: 0,
  }));
  const views = new OverlayViews(before.views, before.position, latest + events.length);
  const recorder = new FactRecorder(
    views,
    new ProjectionCache(),
    views.offset,
    catalog,
    async function* (positions) {
      yield* readEntriesAt(
        log,
        before.tenant,
        positions.filter((position) => position <= latest),
      );
      yield positions.flatMap((position) => entries[position - latest - 1] ?? []);
    },
  );
  const newEntities: Entity[] = [];
  for (const chunk of chunksOf(entries, EVENTS_PER_CHUNK)) {
    for (const entity of (await recorder.recordFacts(chunk)).entities) newEntities.push(entity);
    await setImmediate();
  }
  const after = await ReadSnapshot.open(
    before.tenant,
    views,
    views.offset.position,
    new TenantCache(''),
  );

  const filter = await after.filter(query.params);
  const [lastUser = -1, lastSpace = -1, lastFrom = 0] = query.lastKey ?? [];
  const touched =
    filter.user === undefined
      ? await findAffectedUsers(after, latest, recorder.changes)
      : [filter.user];
  async function* scanDifferences(): AsyncGenerator<AccessDifference[]> {
    const caches = new ComparisonCaches();
    for (const users of chunksOf(
      touched.filter((user) => user >= lastUser),
      USERS_PER_CHUNK,
    )) {
      yield findAccessDifferences(
        [before, after],
        users,
        ALL_TIME,
        filter.space === undefined ? undefined : [filter.space],
        caches,
      );
      await setImmediate();
    }
  }
  const isNew = (each: AccessDifference): boolean =>
    (each.user - lastUser || each.space - lastSpace || each.from - lastFrom) > 0;
  const { items, next } = await takePageWithShares(
    query,
    before.position,
    () =>
      takePage(
        query,
        before.position,
        scanDifferences(),
        (each) => (isNew(each) ? each : undefined),
        ({ user, space, from }) => [user, space, from],
      ),
    (fromUser) => scanShareDifferences(before, after, { ...filter, fromUser }),
  );
  const names = await after.names(entityKeysOf(items));
  return {
    items: items.map(({ user, space, resource, from, to, delta }) => ({
      ...names.user(user, from),
      ...names.space(space, from),
      ...sharedResourceFields(names, resource, from),
      from: formatTime(from),
      to: formatEnd(to),
      ...delta,
    })),
    next,
    position: before.position,
    caveats: [
      ...(await findTenantCaveats(before, instantPeriod(query.at))),
      ...unknownIdCaveats(newEntities),
      ...(parseSwitch(query.params, 'shares') ? [] : uncountedShareCaveats(recorder)),
    ],
  };
}

function uncountedShareCaveats({ changes: { touched } }: FactRecorder): Caveat[] {
  if (![...touched.values()].some((kind) => kind === 'resource' || kind === 'app')) return [];
  const message =
    'These events concern shares or apps, which this answer does not count. Ask with --shares.';
  return [{ kind: 'share', message }];
}

/** Warns of ids that no stored event names. A typo changes nothing, which would look like "safe to do". */
function unknownIdCaveats(entities: readonly Entity[]): Caveat[] {
  const all = entities.filter(
    ({ kind }) => kind === 'user' || kind === 'group' || kind === 'space',
  );
  if (all.length === 0) return [];
  const named = all.slice(0, MAX_NAMED_IDS).map(({ kind, id }) => `the ${kind} ${quote(id)}`);
  if (all.length > named.length) named.push(`${all.length - named.length} more`);
  const message = `No stored event names ${formatList(named, 'or')}. Events take exact ids, so check the spelling.`;
  return [{ kind: 'not-yet-on-record', message }];
}
