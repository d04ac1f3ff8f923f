import {
  ALL_TIME,
  compareMoments,
  DAY_MS,
  distinct,
  formatTime,
  type Moment,
  type Period,
  invalidParameterError,
  quote,
} from '@whocould/domain';
import type { Use, UseFilter } from '@whocould/storage';
import { syncCaveats } from '../../caveats/sync-caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { openPeriodFields } from '../../responses/fields';
import { describeUsageCoverage } from '../../responses/formatting';
import { takePage } from '../../responses/paging';
import type { Caveat, UsageCoverage } from '../../responses/shared-schemas';
import { loadApps } from '../../snapshot/apps';
import { findResource } from '../../snapshot/find-resource';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { findUsageCoverage } from '../../usage/coverage';
import { locateUses } from '../../usage/locate-uses';
import { USAGE_RESPONSE, type UsageResponse } from './usage.response';

const USES_PER_SCAN = 5000;

export const USAGE_QUESTION = defineQuestion({
  summary: 'What did people actually do, and when?',
  required: [],
  optional: ['user', 'space', 'action', 'resource', ...PERIOD_PARAMETERS],
  response: USAGE_RESPONSE,
  answer: withSnapshot(answerUsage),
});

async function answerUsage(snapshot: ReadSnapshot, query: ParsedQuery): Promise<UsageResponse> {
  const { period = ALL_TIME, lastKey: [time, position = 0] = [] } = query;
  const filter = await parseFilter(snapshot, query);
  const after = time === undefined ? undefined : { time, position };
  // A page reads its day from the start, to know which acts of that day have been listed.
  const from = after ? Math.max(period.from, dayOf(after) * DAY_MS) : period.from;
  const { items, next } = await takePage(
    query,
    snapshot.position,
    scanFirstOfEachDay(snapshot, { ...filter, period: { from, to: period.to } }),
    (use) => (!after || compareMoments(use, after) > 0 ? use : undefined),
    (use) => [use.time, use.position],
  );
  const usageCoverage = await findUsageCoverage(snapshot);
  return {
    items: await toItems(snapshot, items),
    next,
    position: snapshot.position,
    ...openPeriodFields(period),
    usageCoverage,
    caveats: [
      ...coverageCaveats(usageCoverage, period),
      ...(await syncCaveats(snapshot, [period], ['usage'])),
    ],
  };
}

/** A name that neither an act nor any other event has is refused, since a typo would read as "never used". */
async function parseFilter(
  snapshot: ReadSnapshot,
  { params, at }: ParsedQuery,
): Promise<UseFilter> {
  const { user, space, action } = params;
  const all = { upTo: snapshot.position, period: ALL_TIME };
  const isUsed = async (part: Partial<UseFilter>): Promise<boolean> =>
    (await snapshot.views.uses.scan({ ...all, ...part }, { limit: 1 })).length > 0;
  const users = user === undefined ? undefined : [user];
  if (user !== undefined && !(await isUsed({ users }))) await snapshot.key('user', user);
  if (space !== undefined && !(await isUsed({ space, isPlaced: true })))
    await snapshot.key('space', space);
  if (action !== undefined && !(await isUsed({ action }))) snapshot.action(action, at);
  let { resource } = params;
  if (resource !== undefined && !(await isUsed({ resource }))) {
    const key =
      space === undefined ? undefined : (await snapshot.findKeys('space', [space])).get(space);
    const found = await findResource(snapshot, resource, key, ALL_TIME);
    if (!found)
      throw invalidParameterError('resource', `is ${quote(resource)}, which no event names`);
    resource = found.id;
  }
  return { ...all, users, space, action, resource };
}

function dayOf({ time }: Moment): number {
  return Math.floor(time / DAY_MS);
}

async function* scanFirstOfEachDay(
  snapshot: ReadSnapshot,
  filter: UseFilter,
): AsyncGenerator<Use[]> {
  let day: number | undefined;
  const seen = new Set<string>();
  const isFirst = (use: Use): boolean => {
    if (dayOf(use) !== day) seen.clear();
    day = dayOf(use);
    const key = JSON.stringify([use.user, use.space, use.action, use.resource]);
    return !seen.has(key) && Boolean(seen.add(key));
  };
  for (let after: Moment | undefined; ;) {
    const uses = await snapshot.views.uses.scan(filter, { limit: USES_PER_SCAN, after });
    const located = await locateUses(snapshot, uses);
    yield located.filter((use) => use.space === (filter.space ?? use.space) && isFirst(use));
    after = uses[USES_PER_SCAN - 1];
    if (!after) return;
  }
}

async function toItems(
  snapshot: ReadSnapshot,
  uses: readonly Use[],
): Promise<UsageResponse['items']> {
  const users = await snapshot.findKeys('user', distinct(uses.map(({ user }) => user)));
  const spaces = await snapshot.findKeys(
    'space',
    distinct(uses.flatMap(({ space }) => space ?? [])),
  );
  const apps = await loadApps(
    snapshot,
    uses.flatMap(({ resource }) => resource ?? []),
  );
  const appKeys = [...apps.values()].map(({ history }) => history.key);
  const names = await snapshot.names([...users.values(), ...spaces.values(), ...appKeys]);
  return uses.map(({ user, space, action, resource, time, position }) => {
    const label = (key: number | undefined, field?: 'email'): string | null =>
      key === undefined ? null : names.label(key, time, field);
    return {
      user,
      userName: label(users.get(user)),
      userEmail: label(users.get(user), 'email'),
      space,
      spaceName: label(spaces.get(space ?? '')),
      action,
      ...(resource !== null && { resource, resourceName: label(apps.get(resource)?.history.key) }),
      time: formatTime(time),
      event: position,
    };
  });
}

function coverageCaveats(coverage: UsageCoverage, { from, to }: Period): Caveat[] {
  const isCovered =
    coverage && Date.parse(coverage.from) <= from && to - 1 <= Date.parse(coverage.to);
  return isCovered ? [] : [{ kind: 'usage-coverage', message: describeUsageCoverage(coverage) }];
}
