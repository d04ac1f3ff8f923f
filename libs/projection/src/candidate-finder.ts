import {
  ascending,
  type AffectedUsers,
  type EntityKey,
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
    let targets = [
      ...(audience.linkedTo ?? []),
      ...(audience.admins ? await this.findAdminRoleKeys() : []),
    ];
    // Follows references backwards: from spaces and tenant roles to groups, members and renamed subjects.
    const visited = new Set<EntityKey>();
    while (targets.length > 0) {
      if (targets.includes(EVERYONE)) return this.allOfKind('user');
      for (const key of targets) visited.add(key);
      const referrers = await this.views.facts.findReferrers(targets);
      for (const { key, kind } of referrers) if (kind === 'user') users.add(key);
      const links = referrers.filter(
        ({ key, kind }) => ['group', 'subject'].includes(kind) && !visited.has(key),
      );
      targets = links.map(({ key }) => key);
    }
    return [...users].sort(ascending);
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

  private async findAdminRoleKeys(): Promise<EntityKey[]> {
    const refs = [...this.adminRoles].map((id) => ({ kind: 'tenant-role' as const, id }));
    return (await this.views.entities.find(refs)).map(({ key }) => key);
  }

  private async allOfKind(kind: 'user' | 'space'): Promise<EntityKey[]> {
    return (await this.views.entities.findByKind(kind)).map(({ key }) => key).sort(ascending);
  }
}
