import { type EntityKey, type Fact, type Moment, isAfter } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Register } from '../history/register';
import { OWNER } from '../policy/policy-definition';
import type { Profile } from '../policy/profile';
import type { Standing } from '../policy/standing';
import type { Period } from '../time';
import { type Person, rolesOf, type GrantPath } from './person';
import type { Resource } from './apps';

/** One user in one space, through time. */
export class Pair {
  readonly space: EntityHistory;
  private readonly isEverOwned: boolean;
  private readonly holders: readonly EntityHistory[];
  private allRegisters: Register[] | undefined;

  constructor(
    readonly person: Person,
    spaceKey: EntityKey,
    /** With a resource, its shares count as roles too, and nothing counts while it is not in the space. */
    readonly resource?: Resource,
  ) {
    this.space = person.history.entityHistory(spaceKey);
    this.holders = person.holdersIn(spaceKey);
    this.isEverOwned = person.ownHistory.ownedKeys?.has(spaceKey) ?? false;
  }

  /** Together with the person's registers, these are all the registers that `standingAt` reads. */
  get registers(): readonly Register[] {
    return (this.allRegisters ??= this.collectRegisters());
  }

  typeAt(moment: Moment): Fact | undefined {
    return this.space.register('type').at(moment);
  }

  isLiveAt(moment: Moment): boolean {
    return this.space.existsAt(moment);
  }

  grantPathsAt(moment: Moment): GrantPath[] {
    const { person, space } = this;
    const grantPaths: GrantPath[] = [];
    const ownership = this.isEverOwned ? space.register('owner').unexpiredAt(moment) : undefined;
    if (
      ownership?.target === person.key &&
      !isAfter(person.ownHistory.lastDeletion(moment), ownership)
    ) {
      grantPaths.push({ role: OWNER, holder: person.ownHistory, grant: ownership });
    }
    const ending = space.lastDeletion(moment);
    for (const holder of this.holders) {
      person.collectGrantPaths(grantPaths, holder, holder.grants.get(space.key), moment, ending);
    }
    const shares = this.resource?.shares;
    if (!shares || !this.resource.isPresentAt(moment)) return grantPaths;
    for (const holder of person.holders) {
      person.collectGrantPaths(grantPaths, holder, shares.grants.get(holder.key), moment, ending);
    }
    return grantPaths;
  }

  /** Undefined without an active user, a live space and a role. `profile` is the person's at that moment. */
  standingAt(moment: Moment, profile: Profile | undefined): Standing | undefined {
    if (!profile) return undefined;
    const roles = rolesOf(this.grantPathsAt(moment));
    if (roles.length === 0 && profile.entitlements.adminRoles.length === 0) return undefined;
    if (!this.isLiveAt(moment) || this.resource?.isPresentAt(moment) === false) return undefined;
    return profile.standingIn(this.typeAt(moment)?.value ?? null, roles);
  }

  /** The facts that take effect within the period and affect the pair. */
  factsWithin(period: Period): Fact[] {
    const facts: Fact[] = [];
    for (const register of this.registers) register.collectFacts(period, facts);
    for (const register of this.person.registers) register.collectFacts(period, facts);
    return facts;
  }

  /** The grants and memberships that expire within the period and affect the pair. */
  expiringWithin(period: Period): Fact[] {
    const facts: Fact[] = [];
    for (const register of this.registers) register.collectExpiring(period, facts);
    for (const register of this.person.registers) register.collectExpiring(period, facts);
    return facts;
  }

  private collectRegisters(): Register[] {
    const { person, space, resource } = this;
    const registers = [
      space.firstMentionRegister,
      space.register('created'),
      space.register('deleted'),
      space.register('type'),
      // Deleting and recreating a user in one instant leaves the profile unchanged, but ends the roles.
      person.ownHistory.register('deleted'),
    ];
    if (this.isEverOwned) registers.push(space.register('owner'));
    for (const holder of this.holders) {
      holder.grants.get(space.key)?.collectRegisters(registers);
      person.collectLinkRegisters(holder, registers);
    }
    if (resource?.shares) {
      for (const holder of person.holders) {
        resource.shares.grants.get(holder.key)?.collectRegisters(registers);
        person.collectLinkRegisters(holder, registers);
      }
    }
    if (resource?.app) registers.push(...resource.app.registers);
    person.collectListDates(registers);
    return registers;
  }
}
