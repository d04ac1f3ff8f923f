import { setImmediate as breathe } from 'node:timers/promises';
import {
  chunksOf,
  distinct,
  type Dossier,
  endOf,
  type EntityKey,
  type EntityKind,
  type Fact,
  instant,
  later,
  licenceOfSubject,
  type Moment,
  namesIn,
  NO_LICENCE,
  NO_TARGET,
  parentsOf,
  type Person,
  type RevocableSet,
  subjectLinksAt,
  TENANT,
  undoes,
  type ValidTime,
} from '@whocould/domain';
import type { Holder } from '@whocould/events';
import type { LoadedHistory } from '@whocould/projection';
import type { Names } from '../snapshot/names';
import type { Reading } from '../snapshot/reading';
import { sharesIn } from '../snapshot/resources';

const USERS_PER_CHUNK = 500;

export interface UserState {
  readonly user: string;
  readonly status: 'active' | 'disabled';
  readonly name: string | null;
  readonly email: string | null;
  /** In lower case. */
  readonly subject: string | null;
  /** Those that the user is directly in. */
  readonly groups: string[];
  readonly tenantRoles: string[];
  readonly permissions: readonly string[];
  /** Null where none is on record. */
  readonly licence: string | null;
}

export interface SpaceState {
  readonly space: string;
  readonly name: string | null;
  readonly type: string | null;
  readonly owner: string | null;
}

export type GrantState = Holder & { readonly space: string; readonly roles: string[] };

/** All that is in force in a tenant at one instant, as its source system would list it. */
export interface TenantState {
  readonly users: UserState[];
  readonly groups: { group: string; name: string | null; tenantRoles: string[] }[];
  readonly nesting: [subgroup: string, parent: string][];
  /** Roles and groups that were given to users after their deletion, and so give no access. */
  readonly deletedHolders: { user: string; name: string | null; positions: number[] }[];
  readonly definitions: {
    role: string;
    permissions: readonly string[];
    impliedPermissions: readonly string[];
  }[];
  readonly spaces: SpaceState[];
  readonly grants: GrantState[];
  readonly shares: (GrantState & { resource: string })[];
  /** By subject, in lower case. */
  readonly licences: { subject: string; licence: string }[];
}

export function emptyState(): TenantState {
  return {
    users: [],
    groups: [],
    nesting: [],
    deletedHolders: [],
    definitions: [],
    spaces: [],
    grants: [],
    shares: [],
    licences: [],
  };
}

/** Reads every fact of the tenant, so it is for reconciling and for findings, not for questions. */
export async function tenantStateAt(
  reading: Reading,
  at: ValidTime,
  visit: (dossier: Dossier, kind: EntityKind) => void = () => undefined,
): Promise<TenantState> {
  const keysOf = async (kind: EntityKind): Promise<EntityKey[]> =>
    (await reading.views.entities.ofKind(kind)).map(({ key }) => key).sort((a, b) => a - b);
  const [users, groups, spaces, subjects] = [
    await keysOf('user'),
    await keysOf('group'),
    await keysOf('space'),
    await keysOf('subject'),
  ];
  const history = reading.history();
  await history.loadSpaces(spaces);
  await history.load([TENANT, ...groups, ...subjects]);
  const survey = new Survey(
    history,
    await reading.names([...users, ...groups, ...spaces, ...subjects]),
    endOf(at),
  );
  const each = (keys: EntityKey[], kind: EntityKind, add: (dossier: Dossier) => void): void => {
    for (const key of keys) {
      add(history.dossier(key));
      visit(history.dossier(key), kind);
    }
  };

  each([TENANT], 'tenant', (tenant) => survey.addDefinitions(tenant));
  each(groups, 'group', (group) => survey.addGroup(group));
  each(subjects, 'subject', (subject) => survey.addSubject(subject));
  for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
    for (const person of await history.people(chunk))
      each([person.key], 'user', () => survey.addUser(person));
    history.release(chunk);
    await breathe();
  }
  each(spaces, 'space', (space) => survey.addSpace(space));
  for (const key of spaces.filter((space) => history.dossier(space).belongings)) {
    for (const { resource, user, group, roles } of await sharesIn(reading, key, instant(at))) {
      survey.state.shares.push({
        space: survey.names.id(key),
        resource,
        roles,
        ...(user === null ? { group: group ?? '' } : { user }),
      });
    }
  }
  return survey.state;
}

class Survey {
  readonly state = emptyState();
  private readonly userDeletions = new Map<EntityKey, Fact | undefined>();

  constructor(
    private readonly history: LoadedHistory,
    readonly names: Names,
    private readonly moment: Moment,
  ) {}

  addDefinitions(tenant: Dossier): void {
    for (const fact of tenant.items.map((register) => register.at(this.moment))) {
      if (fact?.attribute !== 'definition') continue;
      const impliedPermissions = namesIn(tenant.impliedDefinition(fact.item).at(this.moment));
      this.state.definitions.push({
        role: fact.item,
        permissions: namesIn(fact),
        impliedPermissions,
      });
    }
  }

  addGroup(dossier: Dossier): void {
    const deletion = dossier.lastDeletion(this.moment);
    const group = this.names.id(dossier.key);
    // A group has no event of creation: any fact after its deletion brings it back.
    const isLive = (fact: Fact): boolean =>
      !undoes(fact, this.moment) && (!deletion || undoes(fact, deletion));
    if (!dossier.factsAfter(0).some(isLive)) return;
    this.state.groups.push({
      group,
      name: this.label(dossier),
      tenantRoles: this.held(dossier.tenantRoles, deletion),
    });
    this.addGrants(dossier, { group });
    for (const key of parentsOf(dossier)) {
      const ending = later(deletion, this.history.dossier(key).lastDeletion(this.moment));
      if (dossier.memberships?.heldAt(key, this.moment, ending, this.history.dossier(TENANT))) {
        this.state.nesting.push([group, this.names.id(key)]);
      }
    }
  }

  addSubject({ key }: Dossier): void {
    const { name } = licenceOfSubject(this.history, key, this.moment);
    if (name !== null && name !== NO_LICENCE)
      this.state.licences.push({ subject: this.names.id(key), licence: name });
  }

  addUser(person: Person): void {
    const { own, key } = person;
    const [{ status }, deletion] = [person.statusAt(this.moment), own.lastDeletion(this.moment)];
    if (deletion) this.userDeletions.set(key, deletion);
    if (status === 'deleted') this.addDeleted(person, deletion);
    if (status !== 'active' && status !== 'disabled') return;
    const subject = subjectLinksAt(this.history, own, this.moment).at(-1)?.target;
    const user = this.names.id(key);
    this.state.users.push({
      user,
      status,
      name: this.label(own),
      email: this.names.label(key, this.moment.time, 'email'),
      subject: subject === undefined ? null : this.names.id(subject),
      groups: person.holders
        .filter((group) => person.groups.linkAt(own, group, this.moment))
        .map((group) => this.names.id(group.key)),
      tenantRoles: this.held(own.tenantRoles, deletion),
      permissions: namesIn(person.ownPermissionsAt(this.moment)),
      licence: person.licenceAt(this.moment).name,
    });
    this.addGrants(own, { user });
  }

  /** After the users, whose deletions end ownerships. */
  addSpace(space: Dossier): void {
    if (!space.existsAt(this.moment)) return;
    const ownership = space.register('owner').unexpiredAt(this.moment);
    const isOwned =
      ownership &&
      ownership.target !== NO_TARGET &&
      !undoes(this.userDeletions.get(ownership.target), ownership);
    this.state.spaces.push({
      space: this.names.id(space.key),
      name: this.label(space),
      type: space.register('type').at(this.moment)?.value ?? null,
      owner: isOwned ? this.names.id(ownership.target) : null,
    });
  }

  private addDeleted({ own, tenant, holders, groups }: Person, deletion: Fact | undefined): void {
    const sets = [...own.grants.values(), ...(own.tenantRoles ? [own.tenantRoles] : [])];
    const facts = [
      ...sets.flatMap((set) =>
        [...set.items].map((role) => set.heldAt(role, this.moment, deletion, tenant)),
      ),
      ...holders.map((group) => groups.linkAt(own, group, this.moment)),
    ];
    const positions = distinct(facts.flatMap((fact) => fact?.position ?? []));
    if (positions.length === 0) return;
    this.state.deletedHolders.push({
      user: this.names.id(own.key),
      name: this.label(own),
      positions,
    });
  }

  private addGrants(dossier: Dossier, holder: Holder): void {
    for (const [key, grants] of dossier.grants) {
      const space = this.history.dossier(key);
      const roles = this.held(
        grants,
        later(dossier.lastDeletion(this.moment), space.lastDeletion(this.moment)),
      );
      if (roles.length > 0 && !space.deletionAt(this.moment))
        this.state.grants.push({ space: this.names.id(key), ...holder, roles });
    }
  }

  private held(set: RevocableSet<string> | undefined, ending: Fact | undefined): string[] {
    return [...(set?.items ?? [])].filter((item) =>
      set?.heldAt(item, this.moment, ending, this.history.dossier(TENANT)),
    );
  }

  private label({ key }: Dossier): string | null {
    return this.names.label(key, this.moment.time);
  }
}
