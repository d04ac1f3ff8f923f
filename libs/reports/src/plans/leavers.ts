import {
  ascending,
  buildSpans,
  collectChangeTimes,
  DAY_MS,
  distinct,
  ensureDefined,
  formatCount,
  formatTime,
  intersectPeriods,
  lastMomentAt,
  NO_LICENCE,
  type Period,
  type Person,
  type ValidTime,
} from '@whocould/domain';
import {
  buildHoldingRows,
  describeUsageCoverage,
  findUsageCoverage,
  type HoldingRow,
  LastUses,
  type ReadSnapshot,
  type UserBatch,
} from '@whocould/queries';
import { columns, hasEntries, type ReportParams, type ReportPlan, type ReportRow } from '../report';
import { type Employment, findEmployment, leftAt } from './employments';
import { matchRoster } from './roster-matches';

const MAX_LISTED_LINES = 50;

export async function planLeavers(
  params: ReportParams,
  snapshot: ReadSnapshot,
): Promise<ReportPlan> {
  const roster = ensureDefined(params.roster, 'the roster');
  const at = params.period.from;
  const { byAccount, withoutAccount } = await matchRoster(snapshot, roster.rows, at);
  const unmatched = withoutAccount
    .filter((row) => leftAt(row, at) !== undefined)
    .map(({ line }) => line);
  const returned = distinct(
    [...byAccount.values()]
      .filter((matches) => findEmployment(matches, at)?.left === undefined)
      .flatMap((matches) => matches.filter(({ row }) => leftAt(row, at) !== undefined))
      .map(({ row }) => row.line),
  ).sort(ascending);
  return {
    columns: columns(
      'finding user userName userEmail days usedAfter certain space spaceName resource resourceName role route group groupName status leftAt from to lastUsed matchedBy line',
    ),
    notes: [
      `The roster has ${formatCount(roster.rows.length, 'row')}, and its digest is ${roster.digest}.`,
      ...roster.notes,
      'Kept access is a role that was usable after the last day, and has no end while it still is. A role that remains is held by an account that is disabled or has no licence. An account that is not on the roster matches none of its rows.',
      'A row is not certain if the account was matched only by a name, an old email or a shared one, if another row may or may not be the same person coming back, if an open row began before their last day, if the roster gives no last day and a status that is not known to mean employed, or if the record cannot tell what the role permits.',
      ...(unmatched.length > 0
        ? [
            `No account matches ${formatCount(unmatched.length, 'leaver')}, who may have one under another id or email. See line ${listLines(unmatched)}.`,
          ]
        : []),
      ...(returned.length > 0
        ? [
            `The report leaves out ${formatCount(returned.length, 'leaver')} whom another row shows as employed. Check that they came back. See line ${listLines(returned)}.`,
          ]
        : []),
      describeUsageCoverage(await findUsageCoverage(snapshot)),
    ],
    async buildRows(cohort) {
      const users = cohort.people.map(({ key }) => cohort.names.id(key));
      const uses = await LastUses.load(cohort.snapshot, users, at + 1);
      const rows: ReportRow[] = [];
      for (const person of cohort.people) {
        const employment = findEmployment(byAccount.get(person.key) ?? [], at);
        if (!employment || employment.left !== undefined)
          rows.push(...(await buildAccountRows(cohort, person, employment, uses, params)));
      }
      return rows;
    },
    isUnknown: ({ certain }) => certain === false,
  };
}

function listLines(lines: readonly number[]): string {
  const more = lines.length > MAX_LISTED_LINES ? ', and more' : '';
  return `${lines.slice(0, MAX_LISTED_LINES).join(', ')}${more}`;
}

async function buildAccountRows(
  cohort: UserBatch,
  person: Person,
  employment: Employment | undefined,
  uses: LastUses,
  { period, spaces }: ReportParams,
): Promise<ReportRow[]> {
  const at = period.from;
  const { status } = person.statusAt(lastMomentAt(at));
  const user = cohort.names.user(person.key, at);
  const left = typeof employment?.left === 'number' ? employment.left : undefined;
  const useFields = (
    last: ValidTime | undefined,
  ): { lastUsed: string | null; usedAfter: true | null } => ({
    lastUsed: last === undefined ? null : formatTime(last),
    // No record of use is not a "no".
    usedAfter: left !== undefined && last !== undefined && last >= left ? true : null,
  });
  const account = {
    ...user,
    status,
    leftAt: left === undefined ? null : formatTime(left),
    matchedBy: employment?.match.by ?? null,
    line: employment?.match.row.line ?? null,
    certain: !employment || (employment.match.isCertain && left !== undefined),
    ...useFields(uses.find(user.user)),
  };
  const after = { from: left ?? at, to: at + 1 };
  const held = await buildHoldingRows(cohort, { period: after, spaces, people: [person] });
  if (!employment) {
    const isListed = held.length > 0 || (status === 'active' && !spaces);
    return isListed ? [{ ...account, finding: 'not-on-roster' }] : [];
  }

  const rows = held.flatMap((each) => {
    const { row, holding } = each;
    const role = {
      ...row,
      ...account,
      ...useFields(row.space === null ? uses.find(user.user) : uses.ofHolding(row)),
    };
    const usable = findUsablePeriods(person, each, after);
    const kept = usable.map(({ from, to }) => ({
      ...role,
      finding: 'kept-access',
      from: left === undefined ? null : formatTime(from),
      to: to > at ? null : formatTime(to),
      days: left === undefined ? null : Math.ceil((10 * (Math.min(to, at) - from)) / DAY_MS) / 10,
      certain: account.certain && !hasEntries(row.missing),
    }));
    const remains = holding.to > at && !usable.some(({ to }) => to > at);
    return [...kept, ...(remains ? [{ ...role, finding: 'role-remains' }] : [])];
  });
  if (spaces) return rows;
  if (status === 'active' && !held.some(({ holding }) => holding.to > at))
    return [...rows, { ...account, finding: 'account-active' }];
  const isUseShown = rows.some(({ usedAfter }) => usedAfter);
  return account.usedAfter && !isUseShown
    ? [...rows, { ...account, finding: 'used-after-leaving' }]
    : rows;
}

/** When the role was held by an active account that was not known to lack a licence. */
function findUsablePeriods(person: Person, { holding }: HoldingRow, after: Period): Period[] {
  const within = intersectPeriods(holding, after);
  if (!within) return [];
  return buildSpans(collectChangeTimes(person.registers, within), within, (time) => {
    const profile = person.profileAt(lastMomentAt(time));
    const lacksLicence = profile?.policy.hasLicences && profile.entitlements.licence === NO_LICENCE;
    return profile && (holding.kind === 'admin' || !lacksLicence) ? true : undefined;
  });
}
