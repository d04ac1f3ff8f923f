// Maps Qlik's records to the ledger's event data. Its events and its REST lists carry the same records.
import { distinct, EVERYONE_ID, type JsonObject } from '@whocould/domain';
import {
  type EventData,
  type Holder,
  type Share,
  UntranslatableEventError,
} from '@whocould/events';
import { getObjects, getString, getStrings, requireString } from './fields';

const QLIK_EVERYONE = '000000000000000000000001';
/** The tenant role that everyone holds without its being assigned. */
export const USER_DEFAULT = 'UserDefault';
/** Id prefix of the memberless group that represents everyone who has an anonymous link. */
export const LINK_PREFIX = 'link:';

const LICENCES = new Map([
  ['analyzer_time', 'analyzer-capacity'],
  ['fulluser', 'full-user'],
]);

/** Someone invited or provisioned can sign in at any moment, so they count as active. */
const STATUSES = new Map<string, 'active' | 'disabled' | 'deleted'>([
  ['active', 'active'],
  ['invited', 'active'],
  ['provisioned', 'active'],
  ['disabled', 'disabled'],
  ['deleted', 'deleted'],
]);

/** Any type is accepted. One that the policy does not define is kept, and makes answers `unknown`. */
export function toLicenceName(type: string): string {
  return LICENCES.get(type.toLowerCase()) ?? type.toLowerCase();
}

export function toGroupId(id: string): string {
  return id === QLIK_EVERYONE ? EVERYONE_ID : id;
}

/** The policy knows Qlik's own roles by name. A custom one can be renamed, so it goes by its id. */
function toTenantRoleId(role: JsonObject): string {
  return requireString(role, role.type === 'custom' ? 'id' : 'name');
}

function parseTenantRoles(record: JsonObject): string[] | undefined {
  return getObjects(record, 'assignedRoles')?.map(toTenantRoleId);
}

export function isDeletedUser(record: JsonObject): boolean {
  return record.status === 'deleted';
}

export function parseUser(record: JsonObject): EventData['user.updated'] {
  const given = getString(record, 'status');
  const status = given === undefined ? undefined : STATUSES.get(given);
  if (given !== undefined && !status)
    throw new UntranslatableEventError('status is not one that Qlik documents');
  const groups = getObjects(record, 'assignedGroups')?.map((group) =>
    toGroupId(requireString(group, 'id')),
  );
  return {
    user: requireString(record, 'id'),
    name: getString(record, 'name'),
    email: getString(record, 'email'),
    subject: getString(record, 'subject'),
    status: status === 'deleted' ? undefined : status,
    groups: groups?.filter((group) => group !== EVERYONE_ID),
    tenantRoles: parseTenantRoles(record),
    permissions: getStrings(record, 'assignedScopes'),
  };
}

export function parseGroup(record: JsonObject): EventData['group.updated'] {
  const group = toGroupId(requireString(record, 'id'));
  const tenantRoles = parseTenantRoles(record);
  if (group !== EVERYONE_ID) return { group, name: getString(record, 'name'), tenantRoles };
  return {
    group,
    name: 'Everyone',
    tenantRoles: tenantRoles && distinct([...tenantRoles, USER_DEFAULT]),
  };
}

/** Empty if the record lists no scopes. A role without a type is defined under both its name and its id. */
export function parseRoleDefinitions(
  record: JsonObject,
  permissions = getStrings(record, 'assignedScopes'),
): EventData['tenant-role.defined'][] {
  const name = requireString(record, 'name');
  const ids =
    record.type === undefined ? [name, requireString(record, 'id')] : [toTenantRoleId(record)];
  const impliedPermissions = getStrings(record, 'permissions');
  return permissions ? ids.map((role) => ({ role, name, permissions, impliedPermissions })) : [];
}

export function parseSpace(record: JsonObject): EventData['space.updated'] {
  const [type, owner, name] = ['type', 'ownerId', 'name'].map((field) => getString(record, field));
  return { space: requireString(record, 'id'), type, owner, name };
}

/** `id` is the assignment's own. The holder is `assigneeId`. */
export function parseAssignment(record: JsonObject): Holder & { space: string } {
  const space = requireString(record, 'spaceId');
  const type = requireString(record, 'type');
  if (type === 'link') return { space, group: LINK_PREFIX + requireString(record, 'id') };
  const assignee = requireString(record, 'assigneeId');
  if (type === 'group') return { space, group: toGroupId(assignee) };
  if (type === 'user' || type === 'bot') return { space, user: assignee };
  throw new UntranslatableEventError('type is not user, bot, group or link');
}

export function parseShare(record: JsonObject): Share {
  const resource = requireString(record, 'resourceId');
  const resourceName = getString(record, 'resourceName');
  return { ...parseAssignment(record), resource, resourceName };
}

export function parseAssignedRoles(record: JsonObject): string[] {
  const roles = getStrings(record, 'roles');
  if (!roles) throw new UntranslatableEventError('roles is missing');
  return roles;
}

export function isAppShare(record: JsonObject): boolean {
  return (record.resourceType ?? 'app') === 'app';
}

/** A share of anything but an app, such as a note, permits none of the policy's actions. */
export function parseShareRoles(record: JsonObject): string[] {
  const roles = parseAssignedRoles(record);
  return isAppShare(record) ? roles : [];
}
