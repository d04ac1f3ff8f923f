import { distinct } from '../collections';
import {
  type Attribute,
  type EntityKey,
  type Fact,
  isListed,
  later,
  type Moment,
  TENANT,
  undoes,
} from '../facts/fact';
import type { Dossier } from '../history/dossier';
import { groupsOf, type History, subjectsOf } from '../history/history';
import type { Register } from '../history/register';
import type { RevocableSet } from '../history/revocable-set';
import type { Credentials } from '../policy/decide';
import { Profile } from '../policy/profile';
import { Groups } from './groups';
import { type HeldLicence, licenceAt } from './licence';

/** One way in which a user holds a space role or a tenant role. */
export interface Route {
  readonly role: string;
  /** The user, or the group through which they hold it. */
  readonly holder: Dossier;
  readonly grant: Fact;
}

export type UserStatus = 'active' | 'disabled' | 'deleted' | 'not-on-record';

const ENDINGS: readonly Attribute[] = [
  'deleted',
  'role',
  'roles-cleared',
  'member',
  'memberships-cleared',
];

const parsedLists = new WeakMap<Fact, readonly string[]>();

/** The permissions that a fact lists. */
export function namesIn(fact: Fact | undefined): readonly string[] {
  if (!fact?.value) return [];
  let names = parsedLists.get(fact);
  if (!names) parsedLists.set(fact, (names = JSON.parse(fact.value) as string[]));
  return names;
}

/** A user through time, apart from any space. */
export class Person {
  readonly own: Dossier;
  readonly tenant: Dossier;
  /** The user, and every group that they may ever have been in. */
  readonly holders: readonly Dossier[];
  readonly groups: Groups;
  private readonly tenantRoleHolders: readonly Dossier[];
  private allRegisters: Register[] | undefined;

  constructor(
    readonly history: History,
    readonly key: EntityKey,
  ) {
    this.own = history.dossier(key);
    this.tenant = history.dossier(TENANT);
    const groups = groupsOf(history, this.own).map((group) => history.dossier(group));
    this.holders = [this.own, ...groups];
    this.groups = new Groups(history, this.own, groups);
    this.tenantRoleHolders = this.holders.filter((holder) => holder.tenantRoles);
  }

  /** Every register that `profileAt` reads. */
  get registers(): readonly Register[] {
    if (this.allRegisters) return this.allRegisters;
    const subjects = subjectsOf(this.history, this.own).map((key) => this.history.dossier(key));
    const registers = [this.own, this.tenant, ...subjects].flatMap((each) => each.generalRegisters);
    for (const holder of this.tenantRoleHolders) {
      holder.tenantRoles?.collectRegisters(registers);
      this.collectLinkRegisters(holder, registers);
    }
    this.collectListDates(registers);
    return (this.allRegisters = distinct(registers).filter(({ facts }) => facts.length > 0));
  }

  /** Adds the registers that decide whether what a holder has reaches this user. */
  collectLinkRegisters(holder: Dossier, into: Register[]): void {
    if (holder !== this.own) this.groups.collectRegisters(holder, into);
  }

  /** Adds the dates of the tenant's lists, where one can bring back a row that an event ended. */
  collectListDates(registers: Register[]): void {
    const dates = this.tenant.listDates;
    if (dates.length === 0) return;
    const has = (isIt: (fact: Fact) => boolean): boolean =>
      registers.some(({ facts }) => facts.some(isIt));
    if (has(isListed) && has(isEnding)) registers.push(...dates);
  }

  /** Whether the user, or a group of theirs, ever held one of these tenant roles. */
  everHeld(tenantRoles: ReadonlySet<string>): boolean {
    return this.tenantRoleHolders.some((holder) =>
      [...(holder.tenantRoles?.items ?? [])].some((role) => tenantRoles.has(role)),
    );
  }

  /** The spaces in which the user may ever have had a role. */
  spacesWithRoles(): Set<EntityKey> {
    const spaces = new Set(this.own.belongings);
    for (const holder of this.holders) for (const space of holder.grants.keys()) spaces.add(space);
    return spaces;
  }

  statusAt(moment: Moment): { status: UserStatus; fact?: Fact } {
    if (this.own.predates(moment)) return { status: 'not-on-record' };
    const deletion = this.own.deletionAt(moment);
    if (deletion) return { status: 'deleted', fact: deletion };
    const fact = this.own.register('status').at(moment);
    const disabled =
      fact?.value === 'disabled' && !undoes(this.own.register('created').at(moment), fact);
    return disabled ? { status: 'disabled', fact } : { status: 'active' };
  }

  /** Adds the roles in a holder's set that reach this user, and that `ending` has not ended. */
  gatherRoutes(
    into: Route[],
    holder: Dossier,
    roles: RevocableSet<string> | undefined,
    moment: Moment,
    ending?: Fact,
  ): void {
    if (!roles || (holder !== this.own && !this.groups.includes(holder, moment))) return;
    const lastEnding = later(ending, holder.lastDeletion(moment));
    for (const role of roles.items) {
      const grant = roles.heldAt(role, moment, lastEnding, this.tenant);
      if (grant) into.push({ role, holder, grant });
    }
  }

  tenantRoutesAt(moment: Moment): Route[] {
    const routes: Route[] = [];
    for (const holder of this.tenantRoleHolders) {
      this.gatherRoutes(routes, holder, holder.tenantRoles, moment);
    }
    return routes;
  }

  /** A tenant role's own name, and the permissions that it is defined to have. */
  permissionsOf(tenantRole: string, moment: Moment): readonly string[] {
    const definitions = [this.tenant.item(tenantRole), this.tenant.impliedDefinition(tenantRole)];
    return [tenantRole].concat(...definitions.map((register) => namesIn(register.at(moment))));
  }

  /** The fact that gives the user permissions of their own. */
  ownPermissionsAt(moment: Moment): Fact | undefined {
    const fact = this.own.register('permissions').at(moment);
    return fact && undoes(this.own.lastDeletion(moment), fact) ? undefined : fact;
  }

  licenceAt(moment: Moment): HeldLicence {
    return licenceAt(this.history, this.own, moment);
  }

  adoptionAt(moment: Moment): Fact | undefined {
    return this.tenant.register('edition').at(moment);
  }

  /** Undefined unless the user is active. */
  profileAt(moment: Moment): Profile | undefined {
    if (this.statusAt(moment).status !== 'active') return undefined;
    const policy = this.history.policyOf(this.adoptionAt(moment));
    const tenantRoles = rolesOf(this.tenantRoutesAt(moment));
    const held = namesIn(this.ownPermissionsAt(moment)).concat(
      ...tenantRoles.map((role) => this.permissionsOf(role, moment)),
    );
    const credentials: Credentials = {
      licence: this.licenceAt(moment).name,
      adminRoles: tenantRoles.filter((role) => policy.adminRoles.has(role)),
      permissions: distinct(held.filter((name) => policy.requirements.has(name))).sort(),
      rolesAreDefined: this.tenant.items.some((definition) => definition.at(moment)),
    };
    return Profile.of(policy, credentials);
  }
}

function isEnding(fact: Fact): boolean {
  return fact.value === null && !isListed(fact) && ENDINGS.includes(fact.attribute);
}

export function rolesOf(routes: readonly Route[]): string[] {
  const roles = routes.map((route) => route.role);
  return roles.length < 2 ? roles : distinct(roles).sort();
}
