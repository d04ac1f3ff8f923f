import { EVERYONE_ID } from '@whocould/domain';
import type { EventChange, EventData, Holder } from '@whocould/events';
import type { GrantState, TenantState, UserState } from '@whocould/queries';
import { LINK_PREFIX, USER_DEFAULT } from '../events/records';
import type { ListedItems, ListedState } from './listed-state';

export type RemovalCategory =
  | 'users'
  | 'groups'
  | 'spaces'
  | 'tenant roles'
  | 'role assignments'
  | 'shares'
  | 'apps'
  | 'licences'
  | 'memberships'
  | 'own permissions'
  | 'tenant role assignments';

/** One event that would bring the ledger in line with the snapshot. */
export interface SnapshotDifference {
  readonly change: EventChange;
  /** Set where the change takes something away only because the snapshot lacks it. */
  readonly removes?: RemovalCategory;
}

const isSameSet = (a: readonly string[], b: readonly string[]): boolean =>
  a.every((each) => b.includes(each)) && b.every((each) => a.includes(each));
const holderOf = ({ user, group }: Holder): Holder => (user === undefined ? { group } : { user });
const keyOf = ({
  space,
  user,
  group,
  resource,
}: Holder & { space: string; resource?: string }): string =>
  JSON.stringify([space, user, group, resource]);

function byKey<Item>(items: readonly Item[], key: (item: Item) => string): Map<string, Item> {
  return new Map(items.map((item) => [key(item), item]));
}

/** Deletions come last, and users and spaces come before the grants that refer to them. */
export function diffSnapshot(state: TenantState, listed: ListedState): SnapshotDifference[] {
  const vanished = [...deletedEntities(state, listed)];
  // The grants of a deleted user, group or space need no revocation events.
  const gone = new Set(vanished.map(({ change }) => JSON.stringify(change.data)));
  const stays = ({ space, ...grant }: GrantState): boolean =>
    !gone.has(JSON.stringify({ space })) && !gone.has(JSON.stringify(holderOf(grant)));
  return [
    ...definitionDifferences(state, listed),
    ...groupDifferences(state, listed),
    ...userDifferences(state, listed),
    ...spaceDifferences(state, listed),
    ...licenceDifferences(state, listed),
    ...grantDifferences(state.grants.filter(stays), listed.grants),
    ...shareDifferences(state.shares.filter(stays), listed.shares),
    ...appDifferences(state, listed),
    ...vanished,
  ];
}

function* deletedEntities(state: TenantState, listed: ListedState): Generator<SnapshotDifference> {
  const holders: Holder[] = [...listed.grants.items, ...listed.shares.items];
  const users = new Set(
    [...listed.users.items, ...holders]
      .map(({ user }) => user)
      .concat(listed.spaces.items.map(({ owner }) => owner ?? undefined)),
  );
  for (const { user, status } of listed.users.covers() ? state.users : []) {
    if (!users.has(user) && (status === 'active' || listed.coversAllStatuses))
      yield { change: { type: 'user.deleted', data: { user } }, removes: 'users' };
  }
  const groups = new Set(
    [...listed.groups.items, ...holders]
      .map(({ group }) => group)
      .concat(listed.users.items.flatMap((user) => user.groups ?? [])),
  );
  for (const { group } of listed.groups.covers() ? state.groups : []) {
    const isQliks = group !== EVERYONE_ID && !group.startsWith(LINK_PREFIX);
    if (isQliks && !groups.has(group))
      yield { change: { type: 'group.deleted', data: { group } }, removes: 'groups' };
  }
  const spaces = new Set(
    [...listed.spaces.items, ...listed.grants.items].map(({ space }) => space),
  );
  for (const { space } of listed.spaces.covers() ? state.spaces : []) {
    if (!spaces.has(space))
      yield { change: { type: 'space.deleted', data: { space } }, removes: 'spaces' };
  }
}

function* definitionDifferences(
  { definitions, groups }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const known = byKey(definitions, ({ role }) => role);
  for (const { listsScopes, ...item } of listed.definitions.items) {
    const old = known.get(item.role);
    const data = listsScopes ? item : { ...item, permissions: [...(old?.permissions ?? [])] };
    known.delete(data.role);
    const isSame =
      old &&
      isSameSet(old.permissions, data.permissions) &&
      isSameSet(old.impliedPermissions, data.impliedPermissions ?? old.impliedPermissions);
    const isEmptied = data.permissions.length === 0 && Boolean(old?.permissions.length);
    if (!isSame)
      yield {
        change: { type: 'tenant-role.defined', data },
        removes: isEmptied ? 'tenant roles' : undefined,
      };
  }
  for (const { role, permissions, impliedPermissions } of listed.definitions.covers()
    ? known.values()
    : []) {
    if (permissions.length + impliedPermissions.length === 0) continue;
    yield {
      change: {
        type: 'tenant-role.defined',
        data: { role, permissions: [], impliedPermissions: [] },
      },
      removes: 'tenant roles',
    };
  }
  const everyone = [...groups, ...listed.groups.items].filter(({ group }) => group === EVERYONE_ID);
  const isDefined = listed.definitions.items.some(({ role }) => role === USER_DEFAULT);
  if (isDefined && !everyone.some(({ tenantRoles }) => tenantRoles?.includes(USER_DEFAULT))) {
    yield {
      change: { type: 'tenant-role.granted', data: { role: USER_DEFAULT, group: EVERYONE_ID } },
    };
  }
}

/** The listed fields whose values differ. A field that is not listed is unknown. */
function changedFields<Data extends object>(
  data: Data,
  old: { readonly [Name in keyof Data]?: unknown },
): Partial<Data> {
  const differs = ([name, value]: [string, unknown]): boolean => {
    const before = old[name as keyof Data];
    return (
      value !== undefined &&
      (Array.isArray(value) ? !isSameSet(value as string[], before as string[]) : value !== before)
    );
  };
  return Object.fromEntries(Object.entries(data).filter(differs)) as Partial<Data>;
}

function* groupDifferences(
  { groups }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const known = byKey(groups, ({ group }) => group);
  for (const data of listed.groups.items) {
    const old = known.get(data.group);
    const changed = old ? changedFields(data, old) : data;
    if ((changed.name ?? changed.tenantRoles) === undefined) continue;
    const isEmptied = old && changed.tenantRoles?.length === 0;
    yield {
      change: { type: 'group.updated', data: { group: data.group, ...changed } },
      removes: isEmptied ? 'tenant role assignments' : undefined,
    };
  }
}

function* userDifferences(
  { users }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const known = byKey(users, ({ user }) => user);
  for (const data of listed.users.items) {
    const old = known.get(data.user);
    if (old) yield* diffUser(data, old);
    else {
      yield { change: { type: 'user.created', data: { user: data.user } } };
      yield { change: { type: 'user.updated', data } };
    }
  }
}

/** Qlik shows empty lists to a credential with too few rights, so emptying a list counts as a removal. */
function* diffUser(data: EventData['user.updated'], old: UserState): Generator<SnapshotDifference> {
  const subject = data.subject?.toLowerCase() === old.subject ? undefined : data.subject;
  const { groups, tenantRoles, permissions, ...rest } = changedFields({ ...data, subject }, old);
  const update = (fields: object, removes?: RemovalCategory): SnapshotDifference => ({
    change: { type: 'user.updated', data: { user: data.user, ...fields } },
    removes,
  });
  if (Object.keys(rest).length > 0) yield update(rest);
  if (permissions)
    yield update({ permissions }, permissions.length === 0 ? 'own permissions' : undefined);
  if (groups) yield update({ groups }, groups.length === 0 ? 'memberships' : undefined);
  if (tenantRoles)
    yield update({ tenantRoles }, tenantRoles.length === 0 ? 'tenant role assignments' : undefined);
}

function* spaceDifferences(
  { spaces }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const known = byKey(spaces, ({ space }) => space);
  for (const data of listed.spaces.items) {
    const old = known.get(data.space);
    const { space, type } = data;
    const changed = old ? changedFields(data, old) : data;
    if (!old && type !== undefined)
      yield { change: { type: 'space.created', data: { ...data, type } } };
    else if (Object.keys(changed).length > 0)
      yield { change: { type: 'space.updated', data: { space, ...changed } } };
  }
}

/** A user without a licence row is not recorded as unlicensed: Qlik may assign one at sign-in. */
function* licenceDifferences(
  { licences, defaultLicence: oldDefault }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const { defaultLicence } = listed;
  if (defaultLicence !== undefined && defaultLicence !== oldDefault)
    yield { change: { type: 'tenant.configured', data: { defaultLicence } } };
  const known = byKey(licences, ({ subject }) => subject);
  const rows = byKey(listed.licences.items, ({ subject }) => subject);
  for (const data of rows.values()) {
    if (known.get(data.subject)?.licence !== data.licence)
      yield { change: { type: 'licence.assigned', data } };
  }
  for (const { subject } of listed.licences.covers() ? licences : []) {
    if (!rows.has(subject))
      yield { change: { type: 'licence.revoked', data: { subject } }, removes: 'licences' };
  }
}

function* appDifferences(
  { apps }: TenantState,
  listed: ListedState,
): Generator<SnapshotDifference> {
  const known = byKey(apps, ({ app }) => app);
  const rows = byKey(listed.apps.items, ({ app }) => app);
  for (const data of rows.values()) {
    const old = known.get(data.app);
    const changed = old ? changedFields(data, old) : data;
    // An app that is first seen may be of any age, so only a restored one counts as created.
    if (old?.isDeleted) yield { change: { type: 'app.created', data } };
    else if (Object.keys(changed).length > 0)
      yield { change: { type: 'app.updated', data: { app: data.app, ...changed } } };
  }
  if (!listed.apps.covers()) return;
  // Even an admin's list may lack the apps in other people's personal spaces.
  const inSpaces = apps
    .filter(({ isDeleted, space }) => !isDeleted && space !== null)
    .map(({ app }) => app);
  const onlyShared =
    rows.size > 0
      ? listed.shares.items.map(({ resource }) => resource).filter((id) => !known.has(id))
      : [];
  for (const app of new Set([...inSpaces, ...onlyShared])) {
    if (!rows.has(app)) yield { change: { type: 'app.deleted', data: { app } }, removes: 'apps' };
  }
}

function compareRoles<Known extends GrantState, Item extends GrantState>(
  known: Known[],
  listed: ListedItems<Item>,
): { set: Item[]; absent: Known[] } {
  const before = byKey(known, keyOf);
  const rows = byKey(listed.items, keyOf);
  return {
    set: [...rows]
      .filter(([key, { roles }]) => !isSameSet(roles, before.get(key)?.roles ?? []))
      .map(([, item]) => item),
    absent: known.filter((each) => listed.covers(each.space) && !rows.has(keyOf(each))),
  };
}

function* grantDifferences(
  known: GrantState[],
  listed: ListedState['grants'],
): Generator<SnapshotDifference> {
  const { set, absent } = compareRoles(known, listed);
  for (const data of set) yield { change: { type: 'role.set', data } };
  for (const each of absent)
    yield {
      change: { type: 'role.revoked', data: { space: each.space, ...holderOf(each) } },
      removes: 'role assignments',
    };
}

function* shareDifferences(
  known: TenantState['shares'],
  listed: ListedState['shares'],
): Generator<SnapshotDifference> {
  const { set, absent } = compareRoles(known, listed);
  for (const data of set) yield { change: { type: 'share.set', data } };
  for (const { space, resource, ...share } of absent) {
    yield {
      change: { type: 'share.revoked', data: { space, resource, ...holderOf(share) } },
      removes: 'shares',
    };
  }
}
