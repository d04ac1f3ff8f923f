import {
  ALL_TIME,
  chunksOf,
  DAY_MS,
  decideByTable,
  DENY,
  findLicenceOrigin,
  FOREVER,
  formatCount,
  formatList,
  formatTime,
  invalidParameterError,
  lastMomentAt,
  NO_LICENCE,
  type Period,
  type Person,
  type ValidTime,
} from '@whocould/domain';
import {
  buildHoldingRows,
  describeUsageCoverage,
  findPossibleHolders,
  findUsageCoverage,
  formatReadableTime,
  LastUses,
  parseWholeNumber,
  type ReadSnapshot,
  type UserBatch,
} from '@whocould/queries';
import { columns, type ReportParams, type ReportPlan, type ReportRow } from '../report';

const DEFAULT_DAYS = 90;
const MAX_DAYS = 3660;
const USERS_PER_CHUNK = 500;
/** The record of use always trails the present, so it may end this much before the period does. */
const COVERAGE_SLACK_MS = DAY_MS;
/** Capacity is paid for by use, so nothing is saved by taking it away. */
const UNPAID_LICENCES = [NO_LICENCE, 'analyzer-capacity'];

interface Criteria {
  /** The days in which there was no use. */
  readonly window: Period;
  readonly isCovered: boolean;
  /** What began later is too new to count as unused. What a baseline found may be of any age. */
  readonly heldSince: ValidTime;
  /** The actions of which any use is on record. */
  readonly recordedActions: readonly string[];
}

export async function planUnusedAccess(
  params: ReportParams,
  snapshot: ReadSnapshot,
): Promise<ReportPlan> {
  const { given, period, spaces } = params;
  if (period.to - period.from > 1)
    throw invalidParameterError(
      given.on ? 'on' : 'from',
      'is not for this report. Give at and days',
    );
  const days = parseWholeNumber('days', given.days, 1, MAX_DAYS) ?? DEFAULT_DAYS;
  const window = { from: period.from - days * DAY_MS, to: period.to };
  const coverage = await findUsageCoverage(snapshot);
  const { baseline } = snapshot.beginning;
  const criteria: Criteria = {
    window,
    isCovered:
      coverage !== null &&
      Date.parse(coverage.from) <= window.from + COVERAGE_SLACK_MS &&
      Date.parse(coverage.to) >= window.to - COVERAGE_SLACK_MS,
    heldSince: baseline === FOREVER ? window.from : Math.max(window.from, baseline),
    recordedActions: await snapshot.views.uses.listActions({
      upTo: snapshot.position,
      period: ALL_TIME,
    }),
  };
  return {
    columns: columns(
      'unused user userName userEmail licence space spaceName resource resourceName role route group groupName since lastUsed certain',
    ),
    notes: [
      `The roles and paid seats with no recorded use in the ${formatCount(days, 'day')} since ${formatReadableTime(window.from)}, other than those given in that time.`,
      spaces
        ? 'Seats are left out, since a seat is for all spaces.'
        : await describeSeats(snapshot, criteria),
      describeUsageCoverage(coverage),
      'A row is not certain where the record of use does not cover those days, or has none of the actions that the role permits, or where the holder used an app whose space is not on record. Work that leaves no such record, such as administration, does not show.',
    ],
    buildRows: async (cohort) => {
      const users = cohort.people.map(({ key }) => cohort.names.id(key));
      const uses = await LastUses.load(cohort.snapshot, users, window.to);
      return [
        ...(spaces ? [] : seatRows(cohort, uses, criteria)),
        ...(await roleRows(cohort, uses, params, criteria)),
      ];
    },
    isUnknown: ({ certain }) => certain === false,
  };
}

function findUnusedSeat(
  person: Person,
  lastUsed: ValidTime | undefined,
  { window, heldSince }: Criteria,
): { licence: string; since: ValidTime } | undefined {
  if ((lastUsed ?? -Infinity) >= window.from) return undefined;
  const moment = lastMomentAt(window.to - 1);
  if (!['active', 'disabled'].includes(person.statusAt(moment).status)) return undefined;
  const {
    name,
    source,
    facts: [first],
  } = findLicenceOrigin(person, moment);
  const isPaid = name !== null && source === 'assigned' && !UNPAID_LICENCES.includes(name);
  return isPaid && first && first.time <= heldSince
    ? { licence: name, since: first.time }
    : undefined;
}

async function describeSeats(snapshot: ReadSnapshot, criteria: Criteria): Promise<string> {
  const counts = new Map<string, number>();
  const history = snapshot.history();
  for (const keys of chunksOf(
    await findPossibleHolders(snapshot, undefined, new Map()),
    USERS_PER_CHUNK,
  )) {
    const names = await snapshot.names(keys);
    // Any act within the window keeps a seat, so earlier ones need not be read.
    const uses = await snapshot.views.uses.findLast({
      upTo: snapshot.position,
      period: criteria.window,
      users: keys.map((key) => names.id(key)),
    });
    const usedAt = new Map(uses.map(({ user, time }) => [user, time]));
    for (const person of await history.loadPeople(keys)) {
      const seat = findUnusedSeat(person, usedAt.get(names.id(person.key)), criteria);
      if (seat) counts.set(seat.licence, (counts.get(seat.licence) ?? 0) + 1);
    }
    history.release(keys);
  }
  if (counts.size === 0) return 'No seat could be freed.';
  const seats = formatList(
    [...counts].map(([licence, count]) => formatCount(count, `${licence} seat`)),
    'and',
  );
  return criteria.isCovered
    ? `${seats} could be freed.`
    : `${seats} could perhaps be freed, but the record of use does not cover all of those days.`;
}

function seatRows({ people, names }: UserBatch, uses: LastUses, criteria: Criteria): ReportRow[] {
  return people.flatMap((person) => {
    const user = names.user(person.key, criteria.window.to - 1);
    const last = uses.find(user.user);
    const seat = findUnusedSeat(person, last, criteria);
    if (!seat) return [];
    const { licence, since } = seat;
    return {
      unused: 'seat',
      ...user,
      licence: [licence],
      since: formatTime(since),
      lastUsed: formatLast(last),
      certain: criteria.isCovered,
    };
  });
}

async function roleRows(
  cohort: UserBatch,
  uses: LastUses,
  params: ReportParams,
  { window, heldSince, isCovered, recordedActions }: Criteria,
): Promise<ReportRow[]> {
  const policy = cohort.snapshot.policyAt(params.period.from);
  const wouldShow = (role: string, spaceType: string | undefined): boolean => {
    const type = policy.spaceType(spaceType ?? null);
    return (
      type !== undefined &&
      policy.memberTables.some((table) =>
        recordedActions.some((action) => decideByTable(type, table, action, [role]) !== DENY),
      )
    );
  };
  return (await buildHoldingRows(cohort, params)).flatMap(({ holding, row }) => {
    const last = uses.ofHolding(row);
    if (row.space === null || holding.from > heldSince || (last ?? -Infinity) >= window.from)
      return [];
    return {
      unused: 'role',
      ...row,
      lastUsed: formatLast(last),
      certain:
        isCovered &&
        wouldShow(row.role, row.spaceType[0]) &&
        !uses.hasUnplacedSince(row.user, window.from),
    };
  });
}

function formatLast(time: ValidTime | undefined): string | null {
  return time === undefined ? null : formatTime(time);
}
