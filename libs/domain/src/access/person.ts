import { distinct, getOrAdd } from '../collections';
import {
  type Attribute,
  type EntityKey,
  type Fact,
  isFromList,
  laterFact,
  type Moment,
  TENANT,
  isAfter,
} from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import { findAllGroups, type TenantHistory, findAllSubjects } from '../history/tenant-history';
import type { Register } from '../history/register';
import type { RevocableSet } from '../history/revocable-set';
import type { UserEntitlements } from '../policy/decide';
import { Profile } from '../policy/profile';
import { UserGroups } from './user-groups';
import { type HeldLicence, licenceAt } from './licence';

/** One way in which a user holds a space role or a tenant role. */
export interface GrantPath {
  readonly role: string;
  /** The user, or the group through which they hold it. */
  readonly holder: EntityHistory;
  readonly grant: Fact;
}

export type UserStatus = 'active' | 'disabled' | 'deleted' | 'not-on-record';

const REVOKING_ATTRIBUTES: readonly Attribute[] = [
  'deleted',
  'role',
  'roles-cleared',
  'member',
  'memberships-cleared',
];

const parsedPermissions = new WeakMap<Fact, readonly string[]>();

/** The permissions that a fact lists. */
export function parsePermissions(fact: Fact | undefined): readonly string[] {
  if (!fact?.value) return [];
  let names = parsedPermissions.get(fact);
  if (!names) parsedPermissions.set(fact, (names = JSON.parse(fact.value) as string[]));
  return names;
}

/** One user's status, groups, tenant roles and licence over time: all that does not depend on a space. */
export class Person {
  readonly ownHistory: EntityHistory;
  readonly tenant: EntityHistory;
  /** The user, and every group that they may ever have been in. */
  readonly holders: readonly EntityHistory[];
  readonly groups: UserGroups;
  private readonly tenantRoleHolders: readonly EntityHistory[];
  private allRegisters: Register[] | undefined;
  /** Worth building only for work on all of the person's spaces. */
  private holdersBySpace: Map<EntityKey, EntityHistory[]> | undefined;

  constructor(
    readonly history: TenantHistory,
    readonly key: EntityKey,
  ) {
    this.ownHistory = history.entityHistory(key);
    this.tenant = history.entityHistory(TENANT);
    const groups = findAllGroups(history, this.ownHistory).map((group) =>
      history.entityHistory(group),
    );
    this.holders = [this.ownHistory, ...groups];
    this.groups = new UserGroups(history, this.ownHistory, groups);
    this.tenantRoleHolders = this.holders.filter((holder) => holder.tenantRoles);
  }

  /** Every register that `profileAt` reads. */
  get registers(): readonly Register[] {
    if (this.allRegisters) return this.allRegisters;
    const subjects = findAllSubjects(this.history, this.ownHistory).map((key) =>
      this.history.entityHistory(key),
    );
    const registers = [this.ownHistory, this.tenant, ...subjects].flatMap(
      (each) => each.generalRegisters,
    );
    for (const holder of this.tenantRoleHolders) {
      holder.tenantRoles?.collectRegisters(registers);
      this.collectLinkRegisters(holder, registers);
    }
    this.collectListDates(registers);
    return (this.allRegisters = distinct(registers).filter(({ facts }) => facts.length > 0));
  }

  /** Adds the registers that decide whether the user is in the holder, if that is a group. */
  collectLinkRegisters(holder: EntityHistory, into: Register[]): void {
    if (holder !== this.ownHistory) this.groups.collectRegisters(holder, into);
  }

  /** Adds the dates of the tenant's lists, if a later list could restore a grant that an event revoked. */
  collectListDates(registers: Register[]): void {
    const dates = this.tenant.listDates;
    if (dates.length === 0) return;
    const has = (predicate: (fact: Fact) => boolean): boolean =>
      registers.some(({ facts }) => facts.some(predicate));
    if (has(isFromList) && has(isRevocation)) registers.push(...dates);
  }

  /** Whether the user, or a group of theirs, ever held one of these tenant roles. */
  hasEverHeld(tenantRoles: ReadonlySet<string>): boolean {
    return this.tenantRoleHolders.some((holder) =>
      holder.tenantRoles?.items.some((role) => tenantRoles.has(role)),
    );
  }

  /** The spaces in which the user may ever have had a role. */
  spacesWithRoles(): EntityKey[] {
    if (!this.holdersBySpace) {
      const bySpace = (this.holdersBySpace = new Map<EntityKey, EntityHistory[]>());
      for (const holder of this.holders) {
        for (const space of holder.grants.keys()) {
          const others = bySpace.get(space);
          if (others) others.push(holder);
          else bySpace.set(space, [holder]);
        }
      }
      for (const space of this.ownHistory.ownedKeys ?? []) getOrAdd(bySpace, space, () => []);
    }
    return [...this.holdersBySpace.keys()];
  }

  /** Those of `holders` that ever had a role in the space. */
  holdersIn(space: EntityKey): readonly EntityHistory[] {
    if (this.holdersBySpace) return this.holdersBySpace.get(space) ?? [];
    return this.holders.filter((holder) => holder.grants.has(space));
  }

  statusAt(moment: Moment): { status: UserStatus; fact?: Fact } {
    if (this.ownHistory.isBeforeFirstMention(moment)) return { status: 'not-on-record' };
    const deletion = this.ownHistory.deletionAt(moment);
    if (deletion) return { status: 'deleted', fact: deletion };
    const fact = this.ownHistory.register('status').at(moment);
    const disabled =
      fact?.value === 'disabled' && !isAfter(this.ownHistory.register('created').at(moment), fact);
    return disabled ? { status: 'disabled', fact } : { status: 'active' };
  }

  /** Adds a grant path for each of the holder's roles that applies to this user and was given after `ending`. */
  collectGrantPaths(
    into: GrantPath[],
    holder: EntityHistory,
    roles: RevocableSet<string> | undefined,
    moment: Moment,
    ending?: Fact,
  ): void {
    if (!roles || (holder !== this.ownHistory && !this.groups.includes(holder, moment))) return;
    const lastEnding = laterFact(ending, holder.lastDeletion(moment));
    for (const role of roles.items) {
      const grant = roles.heldAt(role, moment, lastEnding, this.tenant);
      if (grant) into.push({ role, holder, grant });
    }
  }

  tenantGrantPathsAt(moment: Moment): GrantPath[] {
    const grantPaths: GrantPath[] = [];
    for (const holder of this.tenantRoleHolders) {
      this.collectGrantPaths(grantPaths, holder, holder.tenantRoles, moment);
    }
    return grantPaths;
  }

  /** A tenant role's own name, and the permissions that it is defined to have. */
  permissionsOf(tenantRole: string, moment: Moment): readonly string[] {
    const definitions = [this.tenant.item(tenantRole), this.tenant.impliedDefinition(tenantRole)];
    return [tenantRole].concat(
      ...definitions.map((register) => parsePermissions(register.at(moment))),
    );
  }

  /** The fact that gives the user permissions of their own. */
  ownPermissionsAt(moment: Moment): Fact | undefined {
    const fact = this.ownHistory.register('permissions').at(moment);
    return fact && isAfter(this.ownHistory.lastDeletion(moment), fact) ? undefined : fact;
  }

  licenceAt(moment: Moment): HeldLicence {
    return licenceAt(this.history, this.ownHistory, moment);
  }

  adoptionAt(moment: Moment): Fact | undefined {
    return this.tenant.register('edition').at(moment);
  }

  /** Undefined unless the user is active. */
  profileAt(moment: Moment): Profile | undefined {
    if (this.statusAt(moment).status !== 'active') return undefined;
    const policy = this.history.policyOf(this.adoptionAt(moment));
    const tenantRoles = rolesOf(this.tenantGrantPathsAt(moment));
    const held = parsePermissions(this.ownPermissionsAt(moment)).concat(
      ...tenantRoles.map((role) => this.permissionsOf(role, moment)),
    );
    const entitlements: UserEntitlements = {
      licence: this.licenceAt(moment).name,
      adminRoles: tenantRoles.filter((role) => policy.adminRoles.has(role)),
      permissions: distinct(held.filter((name) => policy.requirements.has(name))).sort(),
      rolesAreDefined: this.tenant.itemRegisters.some((definition) => definition.at(moment)),
    };
    return Profile.of(policy, entitlements);
  }
}

function isRevocation(fact: Fact): boolean {
  return fact.value === null && !isFromList(fact) && REVOKING_ATTRIBUTES.includes(fact.attribute);
}

export function rolesOf(grantPaths: readonly GrantPath[]): string[] {
  const roles = grantPaths.map((grantPath) => grantPath.role);
  return roles.length < 2 ? roles : distinct(roles).sort();
}
