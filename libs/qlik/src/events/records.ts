// Qlik's records in the ledger's terms. Its events and its REST lists carry the same records.
import { distinct, EVERYONE_ID, type Json } from '@whocould/domain';
import { type EventData, type Holder, type Share, UntranslatableEvent } from '@whocould/events';
import { objectsIn, requiredText, textIn, textsIn } from './fields';

const QLIK_EVERYONE = '000000000000000000000001';
/** The tenant role that everyone holds without its being assigned. */
export const USER_DEFAULT = 'UserDefault';
/** Starts the id of a group without members that stands for whoever has an anonymous link. */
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

/** The list of types is open: one that the policy lacks is kept, and answers `unknown`. */
export function licenceNamed(type: string): string {
  return LICENCES.get(type.toLowerCase()) ?? type.toLowerCase();
}

export function groupId(id: string): string {
  return id === QLIK_EVERYONE ? EVERYONE_ID : id;
}

/** The policy knows Qlik's own roles by name. A custom one can be renamed, so it goes by its id. */
function tenantRoleId(role: Json): string {
  return requiredText(role, role.type === 'custom' ? 'id' : 'name');
}

function tenantRolesOf(record: Json): string[] | undefined {
  return objectsIn(record, 'assignedRoles')?.map(tenantRoleId);
}

export function isDeletedUser(record: Json): boolean {
  return record.status === 'deleted';
}

export function userOf(record: Json): EventData['user.updated'] {
  const given = textIn(record, 'status');
  const status = given === undefined ? undefined : STATUSES.get(given);
  if (given !== undefined && !status)
    throw new UntranslatableEvent('status is not one that Qlik documents');
  const groups = objectsIn(record, 'assignedGroups')?.map((group) =>
    groupId(requiredText(group, 'id')),
  );
  return {
    user: requiredText(record, 'id'),
    name: textIn(record, 'name'),
    email: textIn(record, 'email'),
    subject: textIn(record, 'subject'),
    status: status === 'deleted' ? undefined : status,
    groups: groups?.filter((group) => group !== EVERYONE_ID),
    tenantRoles: tenantRolesOf(record),
    permissions: textsIn(record, 'assignedScopes'),
  };
}

export function groupOf(record: Json): EventData['group.updated'] {
  const [group, tenantRoles] = [groupId(requiredText(record, 'id')), tenantRolesOf(record)];
  if (group !== EVERYONE_ID) return { group, name: textIn(record, 'name'), tenantRoles };
  return {
    group,
    name: 'Everyone',
    tenantRoles: tenantRoles && distinct([...tenantRoles, USER_DEFAULT]),
  };
}

/** Nothing, where the record does not list scopes. Without its type, holders may name it either way. */
export function definitionsOf(
  record: Json,
  permissions = textsIn(record, 'assignedScopes'),
): EventData['tenant-role.defined'][] {
  const name = requiredText(record, 'name');
  const ids =
    record.type === undefined ? [name, requiredText(record, 'id')] : [tenantRoleId(record)];
  const impliedPermissions = textsIn(record, 'permissions');
  return permissions ? ids.map((role) => ({ role, name, permissions, impliedPermissions })) : [];
}

export function spaceOf(record: Json): EventData['space.updated'] {
  const [type, owner, name] = ['type', 'ownerId', 'name'].map((field) => textIn(record, field));
  return { space: requiredText(record, 'id'), type, owner, name };
}

/** `id` is the assignment's own. The holder is `assigneeId`. */
export function assignmentOf(record: Json): Holder & { space: string } {
  const [space, type] = [requiredText(record, 'spaceId'), requiredText(record, 'type')];
  if (type === 'link') return { space, group: LINK_PREFIX + requiredText(record, 'id') };
  const assignee = requiredText(record, 'assigneeId');
  if (type === 'group') return { space, group: groupId(assignee) };
  if (type === 'user' || type === 'bot') return { space, user: assignee };
  throw new UntranslatableEvent('type is not user, bot, group or link');
}

export function shareOf(record: Json): Share {
  const [resource, resourceName] = [
    requiredText(record, 'resourceId'),
    textIn(record, 'resourceName'),
  ];
  return { ...assignmentOf(record), resource, resourceName };
}

export function assignedRolesOf(record: Json): string[] {
  const roles = textsIn(record, 'roles');
  if (!roles) throw new UntranslatableEvent('roles is missing');
  return roles;
}
