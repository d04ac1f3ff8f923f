import {
  ascending,
  type AffectedUsers,
  type EntityKey,
  type EntityKind,
  EVERYONE,
  type Person,
  type Policy,
} from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

/** Finds the pairs that may have a standing at some time. It may find too many, never too few. */
export class CandidateFinder {
  private readonly adminRoles: ReadonlySet<string>;
  private allSpaces: EntityKey[] | undefined;

  /** `policies` are all that the tenant has had in force. */
  constructor(
    private readonly views: TenantViews,
    policies: readonly Policy[],
  ) {
    this.adminRoles = new Set(policies.flatMap((policy) => [...policy.adminRoles]));
  }

  /** In key order. */
  async users(audience: Partial<AffectedUsers>): Promise<EntityKey[]> {
    if (audience.everyone) return this.allOfKind('user');
    const users = new Set(audience.users);
    const targets = [
      ...(audience.linkedTo ?? []),
      ...(audience.admins ? await this.findAdminRoleKeys() : []),
    ];
    if (targets.includes(EVERYONE)) return this.allOfKind('user');
    for await (const referrers of this.followLinks(targets)) {
      if (referrers.some(({ key }) => key === EVERYONE)) return this.allOfKind('user');
      for (const { key, kind } of referrers) if (kind === 'user') users.add(key);
    }
    return [...users].sort(ascending);
  }

  /** The groups that ever had a role in the space, and those that were ever in them. */
  async groups(space: EntityKey): Promise<EntityKey[]> {
    const groups = new Set<EntityKey>();
    for await (const referrers of this.followLinks([space]))
      for (const { key, kind } of referrers) if (kind === 'group') groups.add(key);
    return [...groups];
  }

  /** Returns a function that gives each of these people's candidate spaces without another query. */
  async loadSpaceLookup(
    people: readonly Person[],
  ): Promise<(person: Person) => Iterable<EntityKey>> {
    const admins = new Set(people.filter((person) => this.isEverAdmin(person)));
    const all = admins.size > 0 ? await this.spaces() : [];
    return (person) => (admins.has(person) ? all : person.spacesWithRoles());
  }

  async spaces(): Promise<readonly EntityKey[]> {
    return (this.allSpaces ??= await this.allOfKind('space'));
  }

  isEverAdmin(person: Person): boolean {
    return person.hasEverHeld(this.adminRoles);
  }

  /** Follows references backwards: from spaces and tenant roles to groups, members and renamed subjects. */
  private async *followLinks(
    start: readonly EntityKey[],
  ): AsyncGenerator<{ key: EntityKey; kind: EntityKind }[]> {
    const visited = new Set<EntityKey>();
    for (let targets = start; targets.length > 0;) {
      for (const key of targets) visited.add(key);
      const referrers = await this.views.facts.findReferrers(targets);
      yield referrers;
      const links = referrers.filter(
        ({ key, kind }) => ['group', 'subject'].includes(kind) && !visited.has(key),
      );
      targets = links.map(({ key }) => key);
    }
  }

  private async findAdminRoleKeys(): Promise<EntityKey[]> {
    const refs = [...this.adminRoles].map((id) => ({ kind: 'tenant-role' as const, id }));
    return (await this.views.entities.find(refs)).map(({ key }) => key);
  }

  private async allOfKind(kind: 'user' | 'space'): Promise<EntityKey[]> {
    return (await this.views.entities.findByKind(kind)).map(({ key }) => key).sort(ascending);
  }
}
