import { type EntityKey, type Fact, type Moment, undoes } from '../facts/fact';
import type { Dossier } from '../history/dossier';
import type { Register } from '../history/register';
import { OWNER } from '../policy/policy-definition';
import { type Standing, standingFor } from '../policy/standing';
import { type Person, type Profile, rolesOf, type Route } from './person';

/** One user in one space, through time. */
export class Pair {
  readonly space: Dossier;
  /** With the person's registers, every register that `standingAt` reads. */
  readonly registers: Register[];
  private readonly holders: readonly Dossier[];

  constructor(
    readonly person: Person,
    spaceKey: EntityKey,
  ) {
    const space = (this.space = person.history.dossier(spaceKey));
    this.holders = person.holders.filter((holder) => holder.grants.has(spaceKey));
    this.registers = [
      space.naming,
      space.register('created'),
      space.register('deleted'),
      space.register('type'),
      // A deletion and a revival in one instant leave the profile as it was, but end the roles.
      person.own.register('deleted'),
    ];
    if (person.own.ownedSpaces?.has(spaceKey)) this.registers.push(space.register('owner'));
    for (const holder of this.holders) {
      const grants = holder.grants.get(spaceKey)?.registers() ?? [];
      this.registers.push(...grants, ...person.linkRegisters(holder));
    }
  }

  typeAt(moment: Moment): Fact | undefined {
    return this.space.register('type').at(moment);
  }

  isLiveAt(moment: Moment): boolean {
    return !this.space.predates(moment) && !this.space.deletionAt(moment);
  }

  routesAt(moment: Moment): Route[] {
    const { person, space } = this;
    const routes: Route[] = [];
    const ownership = space.register('owner').at(moment);
    if (ownership?.target === person.key && !undoes(person.own.lastDeletion(moment), ownership)) {
      routes.push({ role: OWNER, holder: person.own, grant: ownership });
    }
    const ending = space.lastDeletion(moment);
    for (const holder of this.holders) {
      person.gatherRoutes(routes, holder, holder.grants.get(space.key), moment, ending);
    }
    return routes;
  }

  /** Undefined where there is no way in at all. `profile` is the person's at the same moment. */
  standingAt(moment: Moment, profile: Profile | undefined): Standing | undefined {
    if (!profile) return undefined;
    const roles = rolesOf(this.routesAt(moment));
    if (roles.length === 0 && profile.credentials.adminRoles.length === 0) return undefined;
    if (!this.isLiveAt(moment)) return undefined;
    const spaceType = this.typeAt(moment)?.value ?? null;
    // No id contains NUL or is empty, so the signature is unambiguous.
    const signature = `${profile.signature}\0${spaceType ?? ''}\0${roles.join('\0')}`;
    const { policy, credentials } = profile;
    return standingFor(policy, signature, () => ({ spaceType, roles, ...credentials }));
  }

  /** The last fact of every register that bears on the pair. */
  factsAt(moment: Moment): Fact[] {
    const facts: Fact[] = [];
    for (const registers of [this.registers, this.person.registers]) {
      for (const register of registers) {
        const fact = register.at(moment);
        if (fact) facts.push(fact);
      }
    }
    return facts;
  }
}
