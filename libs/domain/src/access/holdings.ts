import { sortDistinct } from '../collections';
import { type Fact, lastMomentAt, type Moment } from '../facts/fact';
import type { Register } from '../history/register';
import { ALL_TIME, FOREVER, isInstant, type Period, type ValidTime } from '../time';
import { type GrantPathKind, grantPathKindOf } from './explain';
import { isSameGrantPath, traceGrantPath } from './origins';
import type { Pair } from './pair';
import type { GrantPath, Person } from './person';
import { collectChangeTimes } from './timeline';
import type { MembershipLink } from './user-groups';

/** One role, held through one grant path without a break. A disabled user holds roles too. */
export interface Holding extends Period, GrantPath {
  readonly kind: GrantPathKind;
  /** For a role that comes through a group: the event that made the user a member. */
  readonly membership: Fact | undefined;
  /** The groups that led to the role when it began. */
  readonly path: readonly MembershipLink[];
}

/** A holding whose origin has not been traced yet. */
interface Stint {
  readonly grantPath: GrantPath;
  readonly from: ValidTime;
  to: ValidTime;
}

/** The holdings that overlap the period. They are not clipped to it. */
export function computeSpaceHoldings(pair: Pair, period = ALL_TIME): Holding[] {
  return computeHoldings(
    pair.person,
    pair,
    period,
    (moment) => (pair.isLiveAt(moment) ? pair.grantPathsAt(moment) : []),
    (grantPath) => grantPathKindOf(pair.person, grantPath),
  );
}

/** The holdings of admin roles: tenant roles that apply in every space. */
export function computeAdminHoldings(person: Person, period = ALL_TIME): Holding[] {
  const grantPathsAt = (moment: Moment): GrantPath[] => {
    const { adminRoles } = person.history.policyOf(person.adoptionAt(moment));
    return person.tenantGrantPathsAt(moment).filter(({ role }) => adminRoles.has(role));
  };
  return computeHoldings(person, person, period, grantPathsAt, () => 'admin');
}

function computeHoldings(
  person: Person,
  source: { readonly registers: readonly Register[] },
  period: Period,
  grantPathsAt: (moment: Moment) => GrantPath[],
  kindOf: (grantPath: GrantPath) => GrantPathKind,
): Holding[] {
  const { ownHistory } = person;
  const heldAt = (time: ValidTime): GrantPath[] => {
    const moment = lastMomentAt(time);
    return ownHistory.existsAt(moment) ? grantPathsAt(moment) : [];
  };
  if (isInstant(period) && heldAt(period.from).length === 0) return [];
  const times = collectChangeTimes(source.registers, ALL_TIME);
  ownHistory.firstMentionRegister.collectTimes(ALL_TIME, times);
  ownHistory.register('created').collectTimes(ALL_TIME, times);
  ownHistory.register('deleted').collectTimes(ALL_TIME, times);
  return findStints(sortDistinct(times), heldAt)
    .filter(({ from, to }) => from < period.to && to > period.from)
    .map(({ grantPath, from, to }) => {
      const { role, holder } = grantPath;
      const { facts, path } = traceGrantPath(person, grantPath, grantPathsAt, lastMomentAt(from));
      const grant = facts[0] ?? grantPath.grant;
      return { role, holder, grant, membership: facts[1], path, kind: kindOf(grantPath), from, to };
    });
}

/** In order of their start. */
function findStints(
  times: readonly ValidTime[],
  heldAt: (time: ValidTime) => GrantPath[],
): Stint[] {
  const all: Stint[] = [];
  let open: Stint[] = [];
  for (const time of times) {
    const held = heldAt(time);
    if (held.length === 0 && open.length === 0) continue;
    // Grant paths come in a fixed order, so the search for each can begin where the last was found.
    let next = 0;
    const before = open;
    for (const stint of before) stint.to = time;
    open = held.map((grantPath) => {
      for (let index = next; index < before.length; index++) {
        const stint = before[index] as Stint;
        if (!isSameGrantPath(stint.grantPath, grantPath)) continue;
        next = index + 1;
        stint.to = FOREVER;
        return stint;
      }
      const stint = { grantPath, from: time, to: FOREVER };
      all.push(stint);
      return stint;
    });
  }
  return all;
}
