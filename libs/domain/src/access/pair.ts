import { type EntityKey, type Fact, type Moment, undoes } from '../facts/fact';
import type { Dossier } from '../history/dossier';
import type { Register } from '../history/register';
import { OWNER } from '../policy/policy-definition';
import type { Profile } from '../policy/profile';
import type { Standing } from '../policy/standing';
import type { Period } from '../time';
import { type Person, rolesOf, type Route } from './person';

/** One user in one space, through time. */
export class Pair {
  readonly space: Dossier;
  /** With the person's registers, every register that `standingAt` reads. */
  readonly registers: Register[];
  private readonly isEverOwned: boolean;
  private readonly holders: readonly Dossier[];

  constructor(
    readonly person: Person,
    spaceKey: EntityKey,
    /** With a resource, its shares count as roles too. */
    private readonly resource?: Dossier,
  ) {
    const space = (this.space = person.history.dossier(spaceKey));
    this.holders = person.holders.filter((holder) => holder.grants.has(spaceKey));
    this.isEverOwned = person.own.belongings?.has(spaceKey) ?? false;
    this.registers = [
      space.naming,
      space.register('created'),
      space.register('deleted'),
      space.register('type'),
      // A deletion and a revival in one instant leave the profile as it was, but end the roles.
      person.own.register('deleted'),
    ];
    if (this.isEverOwned) this.registers.push(space.register('owner'));
    for (const holder of this.holders) {
      holder.grants.get(spaceKey)?.collectRegisters(this.registers);
      person.collectLinkRegisters(holder, this.registers);
    }
    for (const holder of resource ? person.holders : []) {
      resource?.grants.get(holder.key)?.collectRegisters(this.registers);
      person.collectLinkRegisters(holder, this.registers);
    }
    person.collectListDates(this.registers);
  }

  typeAt(moment: Moment): Fact | undefined {
    return this.space.register('type').at(moment);
  }

  isLiveAt(moment: Moment): boolean {
    return this.space.existsAt(moment);
  }

  routesAt(moment: Moment): Route[] {
    const { person, space } = this;
    const routes: Route[] = [];
    const ownership = this.isEverOwned ? space.register('owner').unexpiredAt(moment) : undefined;
    if (ownership?.target === person.key && !undoes(person.own.lastDeletion(moment), ownership)) {
      routes.push({ role: OWNER, holder: person.own, grant: ownership });
    }
    const ending = space.lastDeletion(moment);
    for (const holder of this.holders) {
      person.gatherRoutes(routes, holder, holder.grants.get(space.key), moment, ending);
    }
    if (!this.resource) return routes;
    for (const holder of person.holders) {
      person.gatherRoutes(routes, holder, this.resource.grants.get(holder.key), moment, ending);
    }
    return routes;
  }

  /** Undefined where there is no way in at all. `profile` is the person's at the same moment. */
  standingAt(moment: Moment, profile: Profile | undefined): Standing | undefined {
    if (!profile) return undefined;
    const roles = rolesOf(this.routesAt(moment));
    if (roles.length === 0 && profile.credentials.adminRoles.length === 0) return undefined;
    if (!this.isLiveAt(moment)) return undefined;
    return profile.standingIn(this.typeAt(moment)?.value ?? null, roles);
  }

  /** The facts that take effect within the period and bear on the pair. */
  factsWithin(period: Period): Fact[] {
    const facts: Fact[] = [];
    for (const register of this.registers) register.collectFacts(period, facts);
    for (const register of this.person.registers) register.collectFacts(period, facts);
    return facts;
  }

  /** The grants and memberships that run out within the period and bear on the pair. */
  expiringWithin(period: Period): Fact[] {
    return [...this.registers, ...this.person.registers].flatMap((register) =>
      register.expiringWithin(period),
    );
  }
}
