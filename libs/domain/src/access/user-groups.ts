import { getOrAdd } from '../collections';
import { type EntityKey, EVERYONE, type Fact, laterFact, type Moment, TENANT } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import { type TenantHistory, parentsOf } from '../history/tenant-history';
import type { Register } from '../history/register';

/** An imported table that nests groups deeper is rejected. Nesting that comes from events has no limit. */
export const MAX_GROUP_DEPTH = 100;

/** One membership in the chain from a user to a group. Membership of `everyone` has no fact. */
export interface MembershipLink {
  readonly member: EntityHistory;
  readonly group: EntityHistory;
  readonly fact: Fact | undefined;
}

/** The groups of one user through time, with groups in groups. */
export class UserGroups {
  /** For each group, the user's groups that were ever its subgroups. Undefined if there is no nesting. */
  private readonly subgroups: Map<EntityKey, EntityHistory[]> | undefined;
  private readonly linkRegisters = new Map<EntityKey, Register[]>();
  private cachedLinks: { moment: Moment; links: Map<EntityKey, MembershipLink> } | undefined;

  /** `all` is every group that the user may ever have been in. */
  constructor(
    private readonly history: TenantHistory,
    private readonly user: EntityHistory,
    all: readonly EntityHistory[],
  ) {
    for (const group of all) {
      for (const parent of group.memberships?.items ?? []) {
        getOrAdd((this.subgroups ??= new Map<EntityKey, EntityHistory[]>()), parent, () => []).push(
          group,
        );
      }
    }
  }

  /** The fact by which a user or a group is directly in a group. */
  linkAt(member: EntityHistory, group: EntityHistory, moment: Moment): Fact | undefined {
    const ending = laterFact(member.lastDeletion(moment), group.lastDeletion(moment));
    return member.memberships?.heldAt(
      group.key,
      moment,
      ending,
      this.history.entityHistory(TENANT),
    );
  }

  includes(group: EntityHistory, moment: Moment): boolean {
    if (group.key === EVERYONE || this.linkAt(this.user, group, moment)) return true;
    return this.subgroups?.has(group.key) ? this.linksAt(moment).has(group.key) : false;
  }

  /** A shortest chain of memberships from the user to the group. Empty if the user is not in it. */
  pathTo(group: EntityHistory, moment: Moment): MembershipLink[] {
    const fact = group.key === EVERYONE ? undefined : this.linkAt(this.user, group, moment);
    if (fact || group.key === EVERYONE) return [{ member: this.user, group, fact }];
    const links = this.linksAt(moment);
    const path: MembershipLink[] = [];
    for (let link = links.get(group.key); link; link = links.get(link.member.key)) path.push(link);
    return path.reverse();
  }

  /** Adds the registers that decide whether the user is in the group. */
  collectRegisters(group: EntityHistory, into: Register[]): void {
    if (!this.subgroups?.has(group.key)) return this.collectDirectRegisters(group, into);
    const registers = getOrAdd(this.linkRegisters, group.key, () =>
      this.collectSubgroupRegisters(group),
    );
    for (const register of registers) into.push(register);
  }

  private collectDirectRegisters(group: EntityHistory, into: Register[]): void {
    into.push(group.register('deleted'));
    if (group.key !== EVERYONE) this.user.memberships?.collectRegisters(into, group.key);
  }

  private collectSubgroupRegisters(top: EntityHistory): Register[] {
    const registers: Register[] = [];
    const groups = new Set([top]);
    for (const group of groups) {
      this.collectDirectRegisters(group, registers);
      for (const subgroup of this.subgroups?.get(group.key) ?? []) {
        subgroup.memberships?.collectRegisters(registers, group.key);
        groups.add(subgroup);
      }
    }
    return registers;
  }

  /** For each group that the user is in, the membership that leads to it. Breadth first, and safe with cycles. */
  private linksAt(moment: Moment): Map<EntityKey, MembershipLink> {
    const { user, history, cachedLinks } = this;
    if (
      cachedLinks?.moment.time === moment.time &&
      cachedLinks.moment.position === moment.position
    ) {
      return cachedLinks.links;
    }
    const links = new Map<EntityKey, MembershipLink>();
    const visitParents = (member: EntityHistory): void => {
      for (const key of parentsOf(member)) {
        const group = history.entityHistory(key);
        const fact = links.has(key) ? undefined : this.linkAt(member, group, moment);
        if (fact) links.set(key, { member, group, fact });
      }
    };
    links.set(EVERYONE, { member: user, group: history.entityHistory(EVERYONE), fact: undefined });
    visitParents(user);
    for (const { group } of links.values()) visitParents(group);
    this.cachedLinks = { moment, links };
    return links;
  }
}

/** Finds a group that is nested more than `MAX_GROUP_DEPTH` levels below the nearest top-level group. */
export function findTooDeepGroup<Group>(
  links: readonly (readonly [subgroup: Group, parent: Group])[],
): Group | undefined {
  const subgroups = new Map<Group, Group[]>();
  for (const [subgroup, parent] of links) getOrAdd(subgroups, parent, () => []).push(subgroup);
  const nested = new Set(links.map(([subgroup]) => subgroup));
  const tops = [...subgroups.keys()].filter((group) => !nested.has(group));
  const depths = new Map(tops.map((group) => [group, 0]));
  for (const [group, depth] of depths) {
    if (depth > MAX_GROUP_DEPTH) return group;
    for (const subgroup of subgroups.get(group) ?? []) {
      if (!depths.has(subgroup)) depths.set(subgroup, depth + 1);
    }
  }
  return undefined;
}
