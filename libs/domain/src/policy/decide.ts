import type { Policy, SpaceType } from './policy';
import { ADMIN_TABLE, NO_LICENCE } from './policy-definition';
import { ALLOW, andVerdicts, DENY, orVerdicts, unknownVerdict, type Verdict } from './verdict';

/** What a user holds across the tenant, whatever the space. */
export interface UserEntitlements {
  /** Null where none is on record, and `none` where the user is known to hold none. */
  readonly licence: string | null;
  readonly adminRoles: readonly string[];
  /** The tenant roles and permissions held that some action of the policy requires. */
  readonly permissions: readonly string[];
  /** Whether the tenant has defined any tenant role. If so, a missing permission means deny, not unknown. */
  readonly rolesAreDefined: boolean;
}

/** All that a decision depends on, for an active user in a live space. */
export interface DecisionInput extends UserEntitlements {
  readonly spaceType: string | null;
  readonly roles: readonly string[];
}

const UNKNOWN_SPACE_TYPE = unknownVerdict('space-type');
const UNKNOWN_LICENCE = unknownVerdict('licence');
const UNKNOWN_IN_POLICY = unknownVerdict('policy');
const UNKNOWN_PERMISSION = unknownVerdict('tenant-permissions');

export function decide(policy: Policy, input: DecisionInput, action: string): Verdict {
  const type = policy.spaceType(input.spaceType);
  if (!type) return UNKNOWN_SPACE_TYPE;
  const permission = decideByPermission(policy, input, action);
  const asMember = andVerdicts(decideByLicence(policy, type, input, action), permission);
  const asAdmin = decideByTable(type, ADMIN_TABLE, action, input.adminRoles);
  const bindsAdmins = asAdmin !== DENY && policy.action(action)?.requiredOfAdmins;
  return orVerdicts(
    asMember,
    bindsAdmins ? andVerdicts(asAdmin, requirementOf(policy, input, action)) : asAdmin,
  );
}

/** What the space roles permit under the user's licence. */
export function decideByLicence(
  policy: Policy,
  type: SpaceType,
  { licence, roles }: DecisionInput,
  action: string,
): Verdict {
  const table = policy.tableFor(licence);
  if (table !== undefined) return decideByTable(type, table, action, roles);
  if (licence === NO_LICENCE) return DENY;
  return policy.memberTables
    .map((each) => andVerdicts(UNKNOWN_LICENCE, decideByTable(type, each, action, roles)))
    .reduce(orVerdicts);
}

export function decideByPermission(policy: Policy, input: DecisionInput, action: string): Verdict {
  const isExpectedHeld = holdsAny(input, policy.action(action)?.expectsAny);
  return andVerdicts(
    requirementOf(policy, input, action),
    isExpectedHeld ? ALLOW : UNKNOWN_PERMISSION,
  );
}

function requirementOf(policy: Policy, input: DecisionInput, action: string): Verdict {
  const definition = policy.action(action);
  if (holdsAny(input, definition?.requiresAny)) return ALLOW;
  const isUncertain = definition?.uncertainIn?.some((type) => type === input.spaceType);
  return input.rolesAreDefined && !isUncertain ? DENY : UNKNOWN_PERMISSION;
}

function holdsAny(
  { permissions }: UserEntitlements,
  names: readonly string[] | undefined,
): boolean {
  return !names?.length || names.some((name) => permissions.includes(name));
}

/** The verdict of one policy table for a set of roles. */
export function decideByTable(
  type: SpaceType,
  table: string,
  action: string,
  held: readonly string[],
): Verdict {
  const rule = type.rules.get(table)?.get(action);
  if (!rule || held.length === 0) return DENY;
  const isPlain = table === ADMIN_TABLE || type.included.size === 0;
  const roles = isPlain ? held : held.flatMap((role) => type.included.get(role) ?? role);
  if (rule.allow.some((term) => term.every((role) => roles.includes(role)))) return ALLOW;
  const isUndeclared = (role: string): boolean => table !== ADMIN_TABLE && !type.roles.has(role);
  const silent = roles.some((role) => rule.unknown.includes(role) || isUndeclared(role));
  return silent ? UNKNOWN_IN_POLICY : DENY;
}
