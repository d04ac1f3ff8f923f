import { ascending, distinct } from '../collections';
import { type Fact, lastMomentAt, type Moment } from '../facts/fact';
import type { Register } from '../history/register';
import { ALL_TIME, FOREVER, type Period } from '../time';
import { type GrantPathKind, grantPathKindOf } from './explain';
import { traceGrantPaths } from './origins';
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

export function computeSpaceHoldings(pair: Pair): Holding[] {
  return computeHoldings(
    pair.person,
    pair.registers,
    (moment) => (pair.isLiveAt(moment) ? pair.grantPathsAt(moment) : []),
    (grantPath) => grantPathKindOf(pair.person, grantPath),
  );
}

/** The holdings of admin roles: tenant roles that apply in every space. */
export function computeAdminHoldings(person: Person): Holding[] {
  const grantPathsAt = (moment: Moment): GrantPath[] => {
    const { adminRoles } = person.history.policyOf(person.adoptionAt(moment));
    return person.tenantGrantPathsAt(moment).filter(({ role }) => adminRoles.has(role));
  };
  return computeHoldings(person, person.registers, grantPathsAt, () => 'admin');
}

function computeHoldings(
  person: Person,
  registers: readonly Register[],
  grantPathsAt: (moment: Moment) => GrantPath[],
  kindOf: (grantPath: GrantPath) => GrantPathKind,
): Holding[] {
  const { ownHistory } = person;
  const lifecycleRegisters = [
    ownHistory.firstMentionRegister,
    ownHistory.register('created'),
    ownHistory.register('deleted'),
  ];
  const keyOf = (grantPath: GrantPath): string =>
    `${grantPath.holder.key} ${kindOf(grantPath)} ${grantPath.role}`;
  const all: Holding[] = [];
  const open = new Map<string, Holding & { to: number }>();

  for (const time of distinct(
    collectChangeTimes([...registers, ...lifecycleRegisters], ALL_TIME),
  ).sort(ascending)) {
    const moment = lastMomentAt(time);
    const exists = !ownHistory.isBeforeFirstMention(moment) && !ownHistory.deletionAt(moment);
    const held = new Set(exists ? grantPathsAt(moment).map(keyOf) : []);
    for (const [key, holding] of open) {
      if (held.has(key)) continue;
      holding.to = time;
      open.delete(key);
    }
    if (held.size === open.size) continue;
    for (const { facts, ...grantPath } of traceGrantPaths(person, grantPathsAt, moment)) {
      if (open.has(keyOf(grantPath))) continue;
      const [grant = grantPath.grant, membership] = facts;
      const holding = {
        ...grantPath,
        grant,
        membership,
        kind: kindOf(grantPath),
        from: time,
        to: FOREVER,
      };
      open.set(keyOf(grantPath), holding);
      all.push(holding);
    }
  }
  return all;
}
