import { getOrAdd } from '../collections';
import { type EntityKey, EVERYONE, type Fact, later, type Moment, TENANT } from '../facts/fact';
import type { Dossier } from '../history/dossier';
import { type History, parentsOf } from '../history/history';
import type { Register } from '../history/register';

/** A table that nests groups deeper than this is refused. Events cannot be, and are followed to any depth. */
export const MAX_GROUP_DEPTH = 100;

/** One step on the way from a user to a group. Being in `everyone` takes no fact. */
export interface Link {
  readonly member: Dossier;
  readonly group: Dossier;
  readonly fact: Fact | undefined;
}

/** The groups of one user through time, with groups in groups. */
export class Groups {
  /** For each group, those of the user's groups that were ever in it. Undefined where none was. */
  private readonly subgroups: Map<EntityKey, Dossier[]> | undefined;
  private readonly linkRegisters = new Map<EntityKey, Register[]>();
  private reached: { moment: Moment; links: Map<EntityKey, Link> } | undefined;

  /** `all` is every group that the user may ever have been in. */
  constructor(
    private readonly history: History,
    private readonly user: Dossier,
    all: readonly Dossier[],
  ) {
    for (const group of all) {
      for (const parent of group.memberships?.items ?? []) {
        getOrAdd((this.subgroups ??= new Map<EntityKey, Dossier[]>()), parent, () => []).push(
          group,
        );
      }
    }
  }

  /** The fact by which a user or a group is directly in a group. */
  linkAt(member: Dossier, group: Dossier, moment: Moment): Fact | undefined {
    const ending = later(member.lastDeletion(moment), group.lastDeletion(moment));
    return member.memberships?.heldAt(group.key, moment, ending, this.history.dossier(TENANT));
  }

  includes(group: Dossier, moment: Moment): boolean {
    if (group.key === EVERYONE || this.linkAt(this.user, group, moment)) return true;
    return this.subgroups?.has(group.key) ? this.linksAt(moment).has(group.key) : false;
  }

  /** A shortest way from the user to the group, or none. */
  pathTo(group: Dossier, moment: Moment): Link[] {
    const links = this.linksAt(moment);
    const path: Link[] = [];
    for (let link = links.get(group.key); link; link = links.get(link.member.key)) path.push(link);
    return path.reverse();
  }

  /** Adds the registers that decide whether the user is in the group. */
  collectRegisters(group: Dossier, into: Register[]): void {
    if (!this.subgroups?.has(group.key)) return this.collectDirect(group, into);
    const registers = getOrAdd(this.linkRegisters, group.key, () => this.registersBelow(group));
    for (const register of registers) into.push(register);
  }

  private collectDirect(group: Dossier, into: Register[]): void {
    into.push(group.register('deleted'));
    if (group.key !== EVERYONE) this.user.memberships?.collectRegisters(into, group.key);
  }

  private registersBelow(top: Dossier): Register[] {
    const registers: Register[] = [];
    const groups = new Set([top]);
    for (const group of groups) {
      this.collectDirect(group, registers);
      for (const subgroup of this.subgroups?.get(group.key) ?? []) {
        subgroup.memberships?.collectRegisters(registers, group.key);
        groups.add(subgroup);
      }
    }
    return registers;
  }

  /** The last link to each group that the user is in. Breadth first, so a cycle ends by itself. */
  private linksAt(moment: Moment): Map<EntityKey, Link> {
    const { user, history, reached } = this;
    if (reached?.moment.time === moment.time && reached.moment.position === moment.position) {
      return reached.links;
    }
    const links = new Map<EntityKey, Link>();
    const climbFrom = (member: Dossier): void => {
      for (const key of parentsOf(member)) {
        const group = history.dossier(key);
        const fact = links.has(key) ? undefined : this.linkAt(member, group, moment);
        if (fact) links.set(key, { member, group, fact });
      }
    };
    links.set(EVERYONE, { member: user, group: history.dossier(EVERYONE), fact: undefined });
    climbFrom(user);
    for (const { group } of links.values()) climbFrom(group);
    this.reached = { moment, links };
    return links;
  }
}

/** A group that lies more than `MAX_GROUP_DEPTH` levels below every group at the top, if one does. */
export function tooDeepAmong<Group>(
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
