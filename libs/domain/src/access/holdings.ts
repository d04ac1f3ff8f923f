import { ascending, distinct } from '../collections';
import { endOf, type Fact, type Moment } from '../facts/fact';
import type { Register } from '../history/register';
import { ALL_TIME, FOREVER, type Period } from '../time';
import { type RouteKind, routeKindOf } from './explain';
import type { Link } from './groups';
import { trace } from './origins';
import type { Pair } from './pair';
import type { Person, Route } from './person';
import { turningPoints } from './timeline';

/** One role, held by one route without a break. A disabled user holds roles too. */
export interface Holding extends Period, Route {
  readonly kind: RouteKind;
  /** For a role that comes through a group: the event that made the user a member. */
  readonly membership: Fact | undefined;
  /** The groups that led to the role when it began. */
  readonly path: readonly Link[];
}

export function spaceHoldingsOf(pair: Pair): Holding[] {
  return holdingsOf(
    pair.person,
    pair.registers,
    (moment) => (pair.isLiveAt(moment) ? pair.routesAt(moment) : []),
    (route) => routeKindOf(pair.person, route),
  );
}

/** The tenant roles that reach into every space. */
export function adminHoldingsOf(person: Person): Holding[] {
  const routesAt = (moment: Moment): Route[] => {
    const { adminRoles } = person.history.policyOf(person.adoptionAt(moment));
    return person.tenantRoutesAt(moment).filter(({ role }) => adminRoles.has(role));
  };
  return holdingsOf(person, person.registers, routesAt, () => 'admin');
}

function holdingsOf(
  person: Person,
  registers: readonly Register[],
  routesAt: (moment: Moment) => Route[],
  kindOf: (route: Route) => RouteKind,
): Holding[] {
  const { own } = person;
  const existence = [own.naming, own.register('created'), own.register('deleted')];
  const keyOf = (route: Route): string => `${route.holder.key} ${kindOf(route)} ${route.role}`;
  const all: Holding[] = [];
  const open = new Map<string, Holding & { to: number }>();

  for (const time of distinct(turningPoints([...registers, ...existence], ALL_TIME)).sort(
    ascending,
  )) {
    const moment = endOf(time);
    const exists = !own.predates(moment) && !own.deletionAt(moment);
    const held = new Set(exists ? routesAt(moment).map(keyOf) : []);
    for (const [key, holding] of open) {
      if (held.has(key)) continue;
      holding.to = time;
      open.delete(key);
    }
    if (held.size === open.size) continue;
    for (const { facts, ...route } of trace(person, routesAt, moment)) {
      if (open.has(keyOf(route))) continue;
      const [grant = route.grant, membership] = facts;
      const holding = { ...route, grant, membership, kind: kindOf(route), from: time, to: FOREVER };
      open.set(keyOf(route), holding);
      all.push(holding);
    }
  }
  return all;
}
