import { distinct } from '../collections';
import {
  type EntityKey,
  EVERYONE,
  type Fact,
  latest,
  type Moment,
  TENANT,
  undoes,
} from '../facts/fact';
import type { Dossier } from '../history/dossier';
import { groupsOf, type History, subjectsOf } from '../history/history';
import type { Register } from '../history/register';
import type { RevocableSet } from '../history/revocable-set';
import type { Credentials } from '../policy/decide';
import type { Policy } from '../policy/policy';
import { type HeldLicence, licenceAt } from './licence';

/** One way in which a user holds a space role or a tenant role. */
export interface Route {
  readonly role: string;
  /** The user, or the group through which they hold it. */
  readonly holder: Dossier;
  readonly grant: Fact;
}

export type UserStatus = 'active' | 'disabled' | 'deleted' | 'not-on-record';

/** A user's credentials, and the policy that weighs them. */
export interface Profile {
  readonly policy: Policy;
  readonly credentials: Credentials;
  /** Equal for equal credentials. */
  readonly signature: string;
}

/** A user through time, apart from any space. */
export class Person {
  readonly own: Dossier;
  readonly tenant: Dossier;
  /** The user, and every group that they were ever in. */
  readonly holders: readonly Dossier[];
  private readonly tenantRoleHolders: readonly Dossier[];
  private allRegisters: Register[] | undefined;

  constructor(
    readonly history: History,
    readonly key: EntityKey,
  ) {
    this.own = history.dossier(key);
    this.tenant = history.dossier(TENANT);
    this.holders = [this.own, ...groupsOf(this.own).map((group) => history.dossier(group))];
    this.tenantRoleHolders = this.holders.filter((holder) => holder.tenantRoles);
  }

  /** Every register that `profileAt` reads. */
  get registers(): readonly Register[] {
    return (this.allRegisters ??= distinct([
      ...this.own.generalRegisters,
      ...this.tenant.generalRegisters,
      ...subjectsOf(this.own).flatMap((key) => this.history.dossier(key).generalRegisters),
      ...this.tenantRoleHolders.flatMap((holder) => [
        ...(holder.tenantRoles?.registers() ?? []),
        ...this.linkRegisters(holder),
      ]),
    ]));
  }

  /** The registers that decide whether what a holder has reaches this user. */
  linkRegisters(holder: Dossier): Register[] {
    if (holder === this.own) return [];
    const membership = holder.key === EVERYONE ? [] : this.own.memberships?.registers(holder.key);
    return [holder.register('deleted'), ...(membership ?? [])];
  }

  /** Whether the user, or a group of theirs, ever held one of these tenant roles. */
  everHeld(tenantRoles: ReadonlySet<string>): boolean {
    return this.tenantRoleHolders.some((holder) =>
      [...(holder.tenantRoles?.items ?? [])].some((role) => tenantRoles.has(role)),
    );
  }

  /** The spaces in which the user may ever have had a role. */
  spacesWithRoles(): Set<EntityKey> {
    const spaces = new Set(this.own.ownedSpaces);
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

  membershipAt(group: Dossier, moment: Moment): Fact | undefined {
    const ending = latest(this.own.lastDeletion(moment), group.lastDeletion(moment));
    return this.own.memberships?.heldAt(group.key, moment, ending);
  }

  /** Adds the roles in a holder's set that reach this user, and that `ending` has not ended. */
  gatherRoutes(
    into: Route[],
    holder: Dossier,
    roles: RevocableSet<string> | undefined,
    moment: Moment,
    ending?: Fact,
  ): void {
    const needsMembership = holder !== this.own && holder.key !== EVERYONE;
    if (!roles || (needsMembership && !this.membershipAt(holder, moment))) return;
    const lastEnding = latest(ending, holder.lastDeletion(moment));
    for (const role of roles.items) {
      const grant = roles.heldAt(role, moment, lastEnding);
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
  permissionsOf(tenantRole: string, moment: Moment): string[] {
    const definition = this.tenant.item(tenantRole).at(moment)?.value;
    return definition ? [tenantRole, ...(JSON.parse(definition) as string[])] : [tenantRole];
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
    const held = distinct(tenantRoles.flatMap((role) => this.permissionsOf(role, moment)));
    const credentials: Credentials = {
      licence: this.licenceAt(moment).name,
      adminRoles: tenantRoles.filter((role) => policy.adminRoles.has(role)),
      permissions: held.filter((name) => policy.requirements.has(name)).sort(),
      rolesAreDefined: this.tenant.items.some((definition) => definition.at(moment)),
    };
    return { policy, credentials, signature: JSON.stringify(Object.values(credentials)) };
  }
}

export function rolesOf(routes: readonly Route[]): string[] {
  const roles = routes.map((route) => route.role);
  return roles.length < 2 ? roles : distinct(roles).sort();
}
