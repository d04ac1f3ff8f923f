import { ascending, distinct } from '../collections';
import { endOf, type Fact, justBefore, type Moment } from '../facts/fact';
import { byLicence, byPermission, cell } from '../policy/decide';
import type { Policy, Rule, SpaceType } from '../policy/policy';
import { ADMIN_TABLE, NO_LICENCE } from '../policy/policy-definition';
import { type Standing, verdictOn } from '../policy/standing';
import { ALLOW, DENY, type Verdict } from '../policy/verdict';
import { BEGINNING, instant, type Position, type ValidTime } from '../time';
import type { HeldLicence } from './licence';
import { licenceOrigin, origin, statusOrigin, trace, type TracedRoute } from './origins';
import type { Pair } from './pair';
import { namesIn, type Person, type Route, type UserStatus } from './person';
import { standingsOf } from './timeline';

export const LACKS = [
  'active-user',
  'live-space',
  'action-in-space-type',
  'role',
  'licence',
  'tenant-permission',
] as const;
export type Lack = (typeof LACKS)[number];

export const ROUTE_KINDS = ['direct', 'group', 'owner', 'admin', 'share'] as const;
export type RouteKind = (typeof ROUTE_KINDS)[number];

export interface WeighedRoute extends TracedRoute {
  readonly kind: RouteKind;
  /** Whether the role is part of a term of the rule that the user's roles satisfy. */
  readonly permits: boolean;
}

export interface Explanation {
  readonly verdict: Verdict;
  readonly user: { status: UserStatus; fact?: Fact };
  readonly space: { status: 'live' | 'deleted' | 'not-on-record'; type?: Fact; deletion?: Fact };
  readonly routes: readonly WeighedRoute[];
  readonly licence: HeldLicence;
  readonly policy: Policy;
  readonly adoption: Fact | undefined;
  /** The rows that were consulted. */
  readonly rules: readonly Rule[];
  /** The roles whose deciding cell is inferred, not printed in the policy's source. */
  readonly implied: readonly string[];
  /** The tenant roles that meet what the action requires. */
  readonly permissionRoutes: readonly TracedRoute[];
  /** The fact that gives the user what the action requires as a permission of their own. */
  readonly ownPermission: Fact | undefined;
  /** For a deny. */
  readonly lacking: readonly Lack[];
  /** For a deny: when the last access or possible access ended, and the event that ended it. */
  readonly ending?: Ending;
}

export interface Ending {
  readonly time: ValidTime;
  readonly position: Position;
  readonly verdict: Verdict;
  /** Whether the event is a grant that ran out then. */
  readonly isExpiry: boolean;
}

/** Lays out the inputs of a decision. The verdict itself comes from the evaluator of the views. */
export function explain(pair: Pair, action: string, at: ValidTime): Explanation {
  const { person, space } = pair;
  const moment = endOf(at);
  const standing = pair.standingAt(moment, person.profileAt(moment));
  const verdict = verdictOn(standing, action);
  const adoption = person.adoptionAt(moment);
  const policy = person.history.policyOf(adoption);
  const licence = licenceOrigin(person, moment);
  const [type, deletion] = [pair.typeAt(moment), space.deletionAt(moment)];

  const tenantRoutes = trace(person, (then) => person.tenantRoutesAt(then), moment);
  const adminRoutes = tenantRoutes.filter(({ role }) => policy.adminRoles.has(role));
  const spaceRoutes = deletion ? [] : trace(person, (then) => pair.routesAt(then), moment);

  const table = policy.tableFor(licence.name);
  const spaceType = policy.spaceType(type?.value ?? null);
  const rulesOf = (tables: readonly string[]): Rule[] =>
    tables.flatMap((name) => spaceType?.rules.get(name)?.get(action) ?? []);
  const memberRules = rulesOf(table === undefined ? policy.memberTables : [table]);
  const adminRules = adminRoutes.length > 0 ? rulesOf([ADMIN_TABLE]) : [];
  const routes = [
    ...weigh(spaceRoutes, memberRules, spaceType, (route) => routeKindOf(person, route)),
    ...weigh(adminRoutes, adminRules, undefined, () => 'admin'),
  ];
  const required = policy.action(action)?.requiresAny ?? [];
  const own = person.ownPermissionsAt(moment);

  return {
    verdict,
    user: statusOrigin(person, moment),
    space: {
      status: space.predates(moment) ? 'not-on-record' : deletion ? 'deleted' : 'live',
      type,
      deletion: deletion && origin(deletion, (then) => space.deletionAt(then)),
    },
    routes,
    licence,
    policy,
    adoption,
    rules: [...memberRules, ...adminRules],
    implied: standing ? impliedRoles(routes, [...memberRules, ...adminRules], verdict) : [],
    permissionRoutes: tenantRoutes.filter(({ role }) =>
      person.permissionsOf(role, moment).some((name) => required.includes(name)),
    ),
    ownPermission: namesIn(own).some((name) => required.includes(name)) ? own : undefined,
    lacking: verdict === DENY ? lacking(pair, moment, standing, action) : [],
    ending: verdict === DENY ? ending(pair, action, at) : undefined,
  };
}

function weigh(
  routes: TracedRoute[],
  rules: Rule[],
  type: SpaceType | undefined,
  kindFor: (route: Route) => RouteKind,
): WeighedRoute[] {
  const rolesOf = ({ role }: Route): readonly string[] => type?.included.get(role) ?? [role];
  const held = new Set(routes.flatMap(rolesOf));
  const terms = rules.flatMap((rule) => rule.allow);
  const permitting = terms.filter((term) => term.every((role) => held.has(role))).flat();
  return routes.map((route) => ({
    ...route,
    kind: kindFor(route),
    permits: rolesOf(route).some((role) => permitting.includes(role)),
  }));
}

export function routeKindOf(person: Person, { grant, holder }: Route): RouteKind {
  if (grant.attribute === 'owner' || grant.attribute === 'share') return grant.attribute;
  return holder === person.own ? 'direct' : 'group';
}

/** An allow rests on inference only if every permitting role does; anything else, if any does. */
function impliedRoles(routes: WeighedRoute[], rules: Rule[], verdict: Verdict): string[] {
  const deciding = verdict === ALLOW ? routes.filter((route) => route.permits) : routes;
  const implied = deciding.filter(({ role }) => rules.some((rule) => rule.implied.includes(role)));
  if (verdict === ALLOW && implied.length < deciding.length) return [];
  return distinct(implied.map(({ role }) => role));
}

function lacking(
  pair: Pair,
  moment: Moment,
  standing: Standing | undefined,
  action: string,
): Lack[] {
  if (pair.person.statusAt(moment).status !== 'active') return ['active-user'];
  if (!pair.isLiveAt(moment)) return ['live-space'];
  const type = standing?.policy.spaceType(standing.circumstances.spaceType);
  if (!standing || !type) return ['role'];
  if (![...type.rules.values()].some((rules) => rules.has(action))) return ['action-in-space-type'];

  const { policy, circumstances } = standing;
  const lacks: Lack[] = [];
  if (byLicence(policy, type, circumstances, action) === DENY) {
    const anotherLicenceMight = policy.memberTables.some(
      (table) => cell(type, table, action, circumstances.roles) !== DENY,
    );
    const unlicensed = policy.hasLicences && circumstances.licence === NO_LICENCE;
    if (!anotherLicenceMight) lacks.push('role');
    if (anotherLicenceMight || unlicensed) lacks.push('licence');
  }
  if (byPermission(policy, circumstances, action) === DENY) lacks.push('tenant-permission');
  return lacks;
}

function ending(pair: Pair, action: string, at: ValidTime): Ending | undefined {
  const last = standingsOf(pair, { from: BEGINNING, to: at + 1 }).findLast(
    ({ value }) => verdictOn(value, action) !== DENY,
  );
  if (!last) return undefined;
  const time = last.to;
  // Several events may share the instant: the one that ended it is the last to find access open.
  const wasOpen = (position: Position): boolean => {
    const moment = justBefore({ time, position });
    return verdictOn(pair.standingAt(moment, pair.person.profileAt(moment)), action) !== DENY;
  };
  const position = pair
    .factsWithin(instant(time))
    .map((fact) => fact.position)
    .sort(ascending)
    .findLast(wasOpen);
  const verdict = verdictOn(last.value, action);
  if (position !== undefined) return { time, position, verdict, isExpiry: false };
  const expired = lastToExpire(pair, time);
  return expired && { time, position: expired.position, verdict, isExpiry: true };
}

/** Of the grants that run out at an instant, the last that was still in use. */
function lastToExpire(pair: Pair, time: ValidTime): Fact | undefined {
  const { person } = pair;
  const before = endOf(time - 1);
  const inUse = [...pair.routesAt(before), ...person.tenantRoutesAt(before)].flatMap(
    ({ grant, holder }) => [grant, ...person.groups.pathTo(holder, before).map(({ fact }) => fact)],
  );
  const expiring = pair.expiringWithin(instant(time));
  return expiring.findLast((fact) => inUse.includes(fact)) ?? expiring.at(-1);
}
