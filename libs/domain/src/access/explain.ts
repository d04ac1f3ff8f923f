import { ascending, distinct } from '../collections';
import { lastMomentAt, type Fact, momentBefore, type Moment } from '../facts/fact';
import { decideByLicence, decideByPermission, decideByTable } from '../policy/decide';
import type { Policy, PolicyRule, SpaceType } from '../policy/policy';
import { ADMIN_TABLE, NO_LICENCE } from '../policy/policy-definition';
import { type Standing, verdictOn } from '../policy/standing';
import { ALLOW, DENY, type Verdict } from '../policy/verdict';
import { MIN_TIME, instantPeriod, type Position, type ValidTime } from '../time';
import type { HeldLicence } from './licence';
import {
  findLicenceOrigin,
  findOriginFact,
  findStatusOrigin,
  traceGrantPaths,
  type TracedGrantPath,
} from './origins';
import type { Pair } from './pair';
import { parsePermissions, type Person, type GrantPath, type UserStatus } from './person';
import { computeStandingSpans } from './timeline';

export const DENY_REASONS = [
  'active-user',
  'live-space',
  'resource-in-space',
  'action-in-space-type',
  'role',
  'licence',
  'tenant-permission',
] as const;
export type DenyReason = (typeof DENY_REASONS)[number];

export const GRANT_PATH_KINDS = ['direct', 'group', 'owner', 'admin', 'share'] as const;
export type GrantPathKind = (typeof GRANT_PATH_KINDS)[number];

export interface EvaluatedGrantPath extends TracedGrantPath {
  readonly kind: GrantPathKind;
  /** Whether the role belongs to one of the rule's role combinations that the user holds in full. */
  readonly permits: boolean;
}

export interface Explanation {
  readonly verdict: Verdict;
  readonly user: { status: UserStatus; fact?: Fact };
  readonly space: { status: 'live' | 'deleted' | 'not-on-record'; type?: Fact; deletion?: Fact };
  readonly grantPaths: readonly EvaluatedGrantPath[];
  readonly licence: HeldLicence;
  readonly policy: Policy;
  readonly adoption: Fact | undefined;
  /** The policy rules that were consulted. */
  readonly rules: readonly PolicyRule[];
  /** The roles whose deciding cell is inferred, not printed in the policy's source. */
  readonly implied: readonly string[];
  /** The tenant roles that give a permission which the action requires. */
  readonly permissionPaths: readonly TracedGrantPath[];
  /** The fact that gives the user a required permission directly, not through a role. */
  readonly ownPermission: Fact | undefined;
  /** Why access is denied. Empty for any other decision. */
  readonly denyReasons: readonly DenyReason[];
  /** For a deny: when the last access or possible access ended, and the event that ended it. */
  readonly accessEnd?: AccessEnd;
}

export interface AccessEnd {
  readonly time: ValidTime;
  readonly position: Position;
  readonly verdict: Verdict;
  /** Whether access ended because that event's grant expired. */
  readonly isExpiry: boolean;
}

/** Collects the inputs of a decision. The verdict comes from the same code that fills the views. */
export function explain(pair: Pair, action: string, at: ValidTime): Explanation {
  const { person, space } = pair;
  const moment = lastMomentAt(at);
  const standing = pair.standingAt(moment, person.profileAt(moment));
  const verdict = verdictOn(standing, action);
  const adoption = person.adoptionAt(moment);
  const policy = person.history.policyOf(adoption);
  const licence = findLicenceOrigin(person, moment);
  const type = pair.typeAt(moment);
  const deletion = space.deletionAt(moment);

  const tenantPaths = traceGrantPaths(person, (then) => person.tenantGrantPathsAt(then), moment);
  const adminPaths = tenantPaths.filter(({ role }) => policy.adminRoles.has(role));
  const spacePaths = deletion
    ? []
    : traceGrantPaths(person, (then) => pair.grantPathsAt(then), moment);

  const table = policy.tableFor(licence.name);
  const spaceType = policy.spaceType(type?.value ?? null);
  const rulesOf = (tables: readonly string[]): PolicyRule[] =>
    tables.flatMap((name) => spaceType?.rules.get(name)?.get(action) ?? []);
  const memberRules = rulesOf(table === undefined ? policy.memberTables : [table]);
  const adminRules = adminPaths.length > 0 ? rulesOf([ADMIN_TABLE]) : [];
  const grantPaths = [
    ...evaluateGrantPaths(spacePaths, memberRules, spaceType, (grantPath) =>
      grantPathKindOf(person, grantPath),
    ),
    ...evaluateGrantPaths(adminPaths, adminRules, undefined, () => 'admin'),
  ];
  const { requiresAny = [], expectsAny = [] } = policy.action(action) ?? {};
  const required = [...requiresAny, ...expectsAny];
  const own = person.ownPermissionsAt(moment);

  return {
    verdict,
    user: findStatusOrigin(person, moment),
    space: {
      status: space.isBeforeFirstMention(moment) ? 'not-on-record' : deletion ? 'deleted' : 'live',
      type,
      deletion: deletion && findOriginFact(deletion, (then) => space.deletionAt(then)),
    },
    grantPaths,
    licence,
    policy,
    adoption,
    rules: [...memberRules, ...adminRules],
    implied: standing ? findImpliedRoles(grantPaths, [...memberRules, ...adminRules], verdict) : [],
    permissionPaths: tenantPaths.filter(({ role }) =>
      person.permissionsOf(role, moment).some((name) => required.includes(name)),
    ),
    ownPermission: parsePermissions(own).some((name) => required.includes(name)) ? own : undefined,
    denyReasons: verdict === DENY ? denyReasons(pair, moment, standing, action) : [],
    accessEnd: verdict === DENY ? accessEnd(pair, action, at) : undefined,
  };
}

function evaluateGrantPaths(
  grantPaths: TracedGrantPath[],
  rules: PolicyRule[],
  type: SpaceType | undefined,
  kindFor: (grantPath: GrantPath) => GrantPathKind,
): EvaluatedGrantPath[] {
  const rolesOf = ({ role }: GrantPath): readonly string[] => type?.included.get(role) ?? [role];
  const held = new Set(grantPaths.flatMap(rolesOf));
  const terms = rules.flatMap((rule) => rule.allow);
  const permitting = terms.filter((term) => term.every((role) => held.has(role))).flat();
  return grantPaths.map((grantPath) => ({
    ...grantPath,
    kind: kindFor(grantPath),
    permits: rolesOf(grantPath).some((role) => permitting.includes(role)),
  }));
}

export function grantPathKindOf(person: Person, { grant, holder }: GrantPath): GrantPathKind {
  if (grant.attribute === 'owner' || grant.attribute === 'share') return grant.attribute;
  return holder === person.ownHistory ? 'direct' : 'group';
}

/** The deciding roles whose rule is inferred. An allow reports them only if every permitting role is one. */
function findImpliedRoles(
  grantPaths: EvaluatedGrantPath[],
  rules: PolicyRule[],
  verdict: Verdict,
): string[] {
  const deciding =
    verdict === ALLOW ? grantPaths.filter((grantPath) => grantPath.permits) : grantPaths;
  const implied = deciding.filter(({ role }) => rules.some((rule) => rule.implied.includes(role)));
  if (verdict === ALLOW && implied.length < deciding.length) return [];
  return distinct(implied.map(({ role }) => role));
}

function denyReasons(
  pair: Pair,
  moment: Moment,
  standing: Standing | undefined,
  action: string,
): DenyReason[] {
  if (pair.person.statusAt(moment).status !== 'active') return ['active-user'];
  if (!pair.isLiveAt(moment)) return ['live-space'];
  if (pair.resource?.isPresentAt(moment) === false) return ['resource-in-space'];
  const type = standing?.policy.spaceType(standing.circumstances.spaceType);
  if (!standing || !type) return ['role'];
  if (![...type.rules.values()].some((rules) => rules.has(action))) return ['action-in-space-type'];

  const { policy, circumstances } = standing;
  const reasons: DenyReason[] = [];
  if (decideByLicence(policy, type, circumstances, action) === DENY) {
    const anotherLicenceMayAllow = policy.memberTables.some(
      (table) => decideByTable(type, table, action, circumstances.roles) !== DENY,
    );
    const unlicensed = policy.hasLicences && circumstances.licence === NO_LICENCE;
    if (!anotherLicenceMayAllow) reasons.push('role');
    if (anotherLicenceMayAllow || unlicensed) reasons.push('licence');
  }
  if (decideByPermission(policy, circumstances, action) === DENY) reasons.push('tenant-permission');
  return reasons;
}

function accessEnd(pair: Pair, action: string, at: ValidTime): AccessEnd | undefined {
  const last = computeStandingSpans(pair, { from: MIN_TIME, to: at + 1 }).findLast(
    ({ value }) => verdictOn(value, action) !== DENY,
  );
  if (!last) return undefined;
  const time = last.to;
  // Several events may share the instant. The one that ended access is the last that still found it open.
  const wasOpen = (position: Position): boolean => {
    const moment = momentBefore({ time, position });
    return verdictOn(pair.standingAt(moment, pair.person.profileAt(moment)), action) !== DENY;
  };
  const position = pair
    .factsWithin(instantPeriod(time))
    .map((fact) => fact.position)
    .sort(ascending)
    .findLast(wasOpen);
  const verdict = verdictOn(last.value, action);
  if (position !== undefined) return { time, position, verdict, isExpiry: false };
  const expired = findLastExpiredGrant(pair, time);
  return expired && { time, position: expired.position, verdict, isExpiry: true };
}

/** Of the grants that expire at `time`, the last that was still in use. */
function findLastExpiredGrant(pair: Pair, time: ValidTime): Fact | undefined {
  const { person } = pair;
  const before = lastMomentAt(time - 1);
  const inUse = [...pair.grantPathsAt(before), ...person.tenantGrantPathsAt(before)].flatMap(
    ({ grant, holder }) => [grant, ...person.groups.pathTo(holder, before).map(({ fact }) => fact)],
  );
  const expiring = pair.expiringWithin(instantPeriod(time));
  return expiring.findLast((fact) => inUse.includes(fact)) ?? expiring.at(-1);
}
