import type { Policy, SpaceType } from './policy';
import { ADMIN_TABLE, NO_LICENCE } from './policy-definition';
import { ALLOW, both, DENY, either, unknownFor, type Verdict } from './verdict';

/** What a user brings to any space. */
export interface Credentials {
  /** Null where none is on record, and `none` where the user is known to hold none. */
  readonly licence: string | null;
  readonly adminRoles: readonly string[];
  /** The tenant roles and permissions held that some action of the policy requires. */
  readonly permissions: readonly string[];
  /** Once the tenant has defined any tenant role, a permission that is not held is truly absent. */
  readonly rolesAreDefined: boolean;
}

/** All that a decision depends on, for an active user in a live space. */
export interface Circumstances extends Credentials {
  readonly spaceType: string | null;
  readonly roles: readonly string[];
}

const NO_SPACE_TYPE = unknownFor('space-type');
const NO_KNOWN_LICENCE = unknownFor('licence');
const POLICY_IS_SILENT = unknownFor('policy');
const NO_KNOWN_PERMISSION = unknownFor('tenant-permissions');

export function decide(policy: Policy, given: Circumstances, action: string): Verdict {
  const type = policy.spaceType(given.spaceType);
  if (!type) return NO_SPACE_TYPE;
  const asMember = both(
    byLicence(policy, type, given, action),
    byPermission(policy, given, action),
  );
  return either(asMember, cell(type, ADMIN_TABLE, action, given.adminRoles));
}

/** What the space roles permit under the user's licence. */
export function byLicence(
  policy: Policy,
  type: SpaceType,
  { licence, roles }: Circumstances,
  action: string,
): Verdict {
  const table = policy.tableFor(licence);
  if (table !== undefined) return cell(type, table, action, roles);
  if (licence === NO_LICENCE) return DENY;
  return policy.memberTables
    .map((each) => both(NO_KNOWN_LICENCE, cell(type, each, action, roles)))
    .reduce(either);
}

export function byPermission(policy: Policy, given: Credentials, action: string): Verdict {
  const required = policy.action(action)?.requiresAny ?? [];
  if (required.length === 0) return ALLOW;
  if (required.some((name) => given.permissions.includes(name))) return ALLOW;
  return given.rolesAreDefined ? DENY : NO_KNOWN_PERMISSION;
}

/** What one table says of a set of roles. */
export function cell(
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
  const isForeign = (role: string): boolean => table !== ADMIN_TABLE && !type.roles.has(role);
  const silent = roles.some((role) => rule.unknown.includes(role) || isForeign(role));
  return silent ? POLICY_IS_SILENT : DENY;
}
