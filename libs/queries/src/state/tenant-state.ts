import { setImmediate } from 'node:timers/promises';
import {
  ascending,
  chunksOf,
  distinct,
  type EntityHistory,
  type EntityKey,
  type EntityKind,
  type Fact,
  instantPeriod,
  isAfter,
  lastMomentAt,
  laterFact,
  licenceOfSubject,
  type Moment,
  NO_LICENCE,
  NO_TARGET,
  parentsOf,
  parsePermissions,
  type Person,
  type RevocableSet,
  subjectLinksAt,
  TENANT,
  type ValidTime,
} from '@whocould/domain';
import type { Holder } from '@whocould/events';
import type { LoadedHistory } from '@whocould/projection';
import type { EntityNames } from '../snapshot/entity-names';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { loadAllApps } from '../snapshot/apps';
import { findShares } from '../snapshot/shares';

const USERS_PER_CHUNK = 500;

export interface UserState {
  readonly user: string;
  readonly status: 'active' | 'disabled';
  readonly name: string | null;
  readonly email: string | null;
  /** In lower case. */
  readonly subject: string | null;
  /** The groups that the user is a direct member of. */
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

export interface AppState {
  readonly app: string;
  readonly isDeleted: boolean;
  readonly name: string | null;
  /** Null for a personal space, and undefined where none is on record. */
  readonly space: string | null | undefined;
  readonly owner: string | null;
  readonly sectionAccess: boolean | undefined;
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
  readonly apps: AppState[];
  /** Undefined until an event has set it, if only to none. */
  defaultLicence?: string | null;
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
    apps: [],
    licences: [],
  };
}

/** The entities to read. A user's groups, and the spaces in which they or those groups had roles, must be among them. */
export type StateScope = Record<'users' | 'groups' | 'spaces' | 'subjects', readonly EntityKey[]>;

/** Without a scope, it reads every fact of the tenant, which is too slow for questions. With one, it leaves out apps. */
export async function loadTenantState(
  snapshot: ReadSnapshot,
  at: ValidTime,
  visit: (entityHistory: EntityHistory, kind: EntityKind) => void = () => undefined,
  scope?: StateScope,
): Promise<TenantState> {
  const { users, groups, spaces, subjects } = scope ?? (await loadWholeScope(snapshot));
  const history = snapshot.history();
  await history.loadSpaces(spaces);
  await history.load([TENANT, ...groups]);
  await history.loadSubjects(subjects);
  const owners = spaces.flatMap((key) => ownersOf(history.entityHistory(key)));
  const builder = new TenantStateBuilder(
    history,
    await snapshot.names([...users, ...groups, ...spaces, ...subjects, ...owners]),
    lastMomentAt(at),
  );
  const addEach = (
    keys: readonly EntityKey[],
    kind: EntityKind,
    add: (entityHistory: EntityHistory) => void,
  ): void => {
    for (const key of keys) {
      add(history.entityHistory(key));
      visit(history.entityHistory(key), kind);
    }
  };

  addEach([TENANT], 'tenant', (tenant) => builder.addTenant(tenant));
  addEach(groups, 'group', (group) => builder.addGroup(group));
  addEach(subjects, 'subject', (subject) => builder.addSubject(subject));
  for (const chunk of chunksOf(users, USERS_PER_CHUNK)) {
    for (const person of await history.loadPeople(chunk))
      addEach([person.key], 'user', () => builder.addUser(person));
    history.release(chunk);
    await setImmediate();
  }
  addEach(spaces, 'space', (space) => builder.addSpace(space));
  for (const key of spaces.filter((space) => history.entityHistory(space).ownedKeys)) {
    for (const { resource, user, group, roles } of await findShares(
      snapshot,
      key,
      instantPeriod(at),
      { withDormant: true },
    )) {
      builder.state.shares.push({
        space: builder.names.id(key),
        resource,
        roles,
        ...(user === null ? { group: group ?? '' } : { user }),
      });
    }
  }
  return scope ? builder.state : { ...builder.state, apps: await loadAppStates(snapshot, at) };
}

async function loadWholeScope({ views }: ReadSnapshot): Promise<StateScope> {
  const keysOf = async (kind: EntityKind): Promise<EntityKey[]> =>
    (await views.entities.findByKind(kind)).map(({ key }) => key).sort(ascending);
  return {
    users: await keysOf('user'),
    groups: await keysOf('group'),
    spaces: await keysOf('space'),
    subjects: await keysOf('subject'),
  };
}

function ownersOf(space: EntityHistory): EntityKey[] {
  return space.register('owner').facts.map(({ target }) => target);
}

async function loadAppStates(snapshot: ReadSnapshot, at: ValidTime): Promise<AppState[]> {
  const moment = lastMomentAt(at);
  const apps = [...(await loadAllApps(snapshot)).values()].filter(
    ({ history }) => !history.isBeforeFirstMention(moment),
  );
  const names = await snapshot.names(apps.map(({ history }) => history.key));
  return apps.map((app) => ({
    app: app.id,
    isDeleted: !app.existsAt(moment),
    name: names.label(app.history.key, at),
    space: app.isLocatedAt(moment) ? app.locationAt(moment) : undefined,
    owner: app.ownerAt(moment),
    sectionAccess: app.hasSectionAccessWithin(instantPeriod(at)),
  }));
}

class TenantStateBuilder {
  readonly state = emptyState();
  private readonly userDeletions = new Map<EntityKey, Fact | undefined>();

  constructor(
    private readonly history: LoadedHistory,
    readonly names: EntityNames,
    private readonly moment: Moment,
  ) {}

  addTenant(tenant: EntityHistory): void {
    this.state.defaultLicence = tenant.register('default-licence').at(this.moment)?.value;
    for (const fact of tenant.itemRegisters.map((register) => register.at(this.moment))) {
      if (fact?.attribute !== 'definition') continue;
      const impliedPermissions = parsePermissions(
        tenant.impliedDefinition(fact.item).at(this.moment),
      );
      this.state.definitions.push({
        role: fact.item,
        permissions: parsePermissions(fact),
        impliedPermissions,
      });
    }
  }

  addGroup(entityHistory: EntityHistory): void {
    const deletion = entityHistory.lastDeletion(this.moment);
    const group = this.names.id(entityHistory.key);
    // A group has no event of creation: any fact after its deletion brings it back.
    const isLive = (fact: Fact): boolean =>
      !isAfter(fact, this.moment) && (!deletion || isAfter(fact, deletion));
    if (!entityHistory.factsAfter(0).some(isLive)) return;
    this.state.groups.push({
      group,
      name: this.label(entityHistory),
      tenantRoles: this.heldItems(entityHistory.tenantRoles, deletion),
    });
    this.addGrants(entityHistory, { group });
    for (const key of parentsOf(entityHistory)) {
      const ending = laterFact(deletion, this.history.entityHistory(key).lastDeletion(this.moment));
      if (
        entityHistory.memberships?.heldAt(
          key,
          this.moment,
          ending,
          this.history.entityHistory(TENANT),
        )
      ) {
        this.state.nesting.push([group, this.names.id(key)]);
      }
    }
  }

  addSubject({ key }: EntityHistory): void {
    const { name } = licenceOfSubject(this.history, key, this.moment);
    if (name !== null && name !== NO_LICENCE)
      this.state.licences.push({ subject: this.names.id(key), licence: name });
  }

  addUser(person: Person): void {
    const { ownHistory, key } = person;
    const { status } = person.statusAt(this.moment);
    const deletion = ownHistory.lastDeletion(this.moment);
    if (deletion) this.userDeletions.set(key, deletion);
    if (status === 'deleted') this.addDeleted(person, deletion);
    if (status !== 'active' && status !== 'disabled') return;
    const subject = subjectLinksAt(this.history, ownHistory, this.moment).at(-1)?.target;
    const user = this.names.id(key);
    this.state.users.push({
      user,
      status,
      name: this.label(ownHistory),
      email: this.names.label(key, this.moment.time, 'email'),
      subject: subject === undefined ? null : this.names.id(subject),
      groups: person.holders
        .filter((group) => person.groups.linkAt(ownHistory, group, this.moment))
        .map((group) => this.names.id(group.key)),
      tenantRoles: this.heldItems(ownHistory.tenantRoles, deletion),
      permissions: parsePermissions(person.ownPermissionsAt(this.moment)),
      licence: person.licenceAt(this.moment).name,
    });
    this.addGrants(ownHistory, { user });
  }

  /** Call this after adding the users, because deleting a user ends their ownership of a space. */
  addSpace(space: EntityHistory): void {
    if (!space.existsAt(this.moment)) return;
    const ownership = space.register('owner').unexpiredAt(this.moment);
    const isOwned =
      ownership &&
      ownership.target !== NO_TARGET &&
      !isAfter(this.userDeletions.get(ownership.target), ownership);
    this.state.spaces.push({
      space: this.names.id(space.key),
      name: this.label(space),
      type: space.register('type').at(this.moment)?.value ?? null,
      owner: isOwned ? this.names.id(ownership.target) : null,
    });
  }

  private addDeleted(
    { ownHistory, tenant, holders, groups }: Person,
    deletion: Fact | undefined,
  ): void {
    const sets = [
      ...ownHistory.grants.values(),
      ...(ownHistory.tenantRoles ? [ownHistory.tenantRoles] : []),
    ];
    const facts = [
      ...sets.flatMap((set) =>
        [...set.items].map((role) => set.heldAt(role, this.moment, deletion, tenant)),
      ),
      ...holders.map((group) => groups.linkAt(ownHistory, group, this.moment)),
    ];
    const positions = distinct(facts.flatMap((fact) => fact?.position ?? []));
    if (positions.length === 0) return;
    this.state.deletedHolders.push({
      user: this.names.id(ownHistory.key),
      name: this.label(ownHistory),
      positions,
    });
  }

  private addGrants(entityHistory: EntityHistory, holder: Holder): void {
    for (const [key, grants] of entityHistory.grants) {
      const space = this.history.entityHistory(key);
      const roles = this.heldItems(
        grants,
        laterFact(entityHistory.lastDeletion(this.moment), space.lastDeletion(this.moment)),
      );
      if (roles.length > 0 && !space.deletionAt(this.moment))
        this.state.grants.push({ space: this.names.id(key), ...holder, roles });
    }
  }

  private heldItems(set: RevocableSet<string> | undefined, ending: Fact | undefined): string[] {
    return [...(set?.items ?? [])].filter((item) =>
      set?.heldAt(item, this.moment, ending, this.history.entityHistory(TENANT)),
    );
  }

  private label({ key }: EntityHistory): string | null {
    return this.names.label(key, this.moment.time);
  }
}
