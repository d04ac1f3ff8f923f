/** The rules as data: the form of a built-in edition and of a tenant's own policy. */
export interface PolicyDefinition {
  name: string;
  spaceTypes: SpaceTypeDefinition[];
  /** Left out by a system without licences, whose rules then apply to every member. */
  licences?: LicenceDefinition[];
  /** The tenant roles that the `admin` table has rules for. */
  adminRoles?: string[];
  /** What people call the roles. */
  roleLabels?: RoleLabel[];
  /** Space roles that include other roles. */
  roleIncludes?: RoleInclusion[];
  /** The space roles that the report of privileged access lists. */
  privilegedRoles?: string[];
  /** Whether a spreadsheet may give a space several owners at once. */
  multipleOwners?: boolean;
  actions: ActionDefinition[];
  rules: RuleDefinition[];
}

export interface SpaceTypeDefinition {
  name: string;
  /** Every space type has `owner` as well. */
  roles: string[];
}

export interface RoleLabel {
  role: string;
  label: string;
}

export interface RoleInclusion {
  role: string;
  includes: string[];
}

export interface LicenceDefinition {
  name: string;
  /** The rule table for this licence. By default, the table with the licence's name. */
  table?: string;
}

export interface ActionDefinition {
  name: string;
  /** A phrase that can follow "could", such as "Open apps". */
  label?: string;
  /** Tenant roles or permissions, one of which a member also needs. */
  requiresAny?: string[];
  /** Whether an admin needs one of `requiresAny` too. */
  requiredOfAdmins?: boolean;
  /** The space types in which `requiresAny` may not apply, so that lacking it gives unknown, not deny. */
  uncertainIn?: string[];
  /** Tenant roles or permissions, one of which a member probably needs. Lacking all gives unknown. */
  expectsAny?: string[];
  /** A condition that the ledger cannot see, shown beside each answer. */
  note?: string;
  /** Whether sharing a single resource can permit the action. If no action sets this, all are shareable. */
  shareable?: boolean;
}

export interface RuleDefinition {
  spaceType: string;
  /** A licence's table, or `admin`. By default, every table but `admin`. */
  table?: string;
  action: string;
  /** Roles that permit the action. `a+b` needs both. */
  allow: string[];
  /** Roles for which the policy's source gives no answer. */
  unknown?: string[];
  /** Roles whose cell was inferred, not printed in the source. */
  implied?: string[];
}

export const OWNER = 'owner';
export const ADMIN_TABLE = 'admin';
/** The only table for members in a policy without licences. */
export const MEMBER_TABLE = 'member';
/** The licence of someone who is known to hold none. */
export const NO_LICENCE = 'none';

export function memberTablesOf({ licences = [] }: PolicyDefinition): string[] {
  if (licences.length === 0) return [MEMBER_TABLE];
  return [...new Set(licences.map(({ name, table }) => table ?? name))];
}

export function parseRoleTerm(term: string): string[] {
  return term.split('+');
}
