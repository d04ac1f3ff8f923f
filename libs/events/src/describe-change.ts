import type { ListRow } from './directory-changes/list.events';
import type { EventChange, EventData } from './ledger-event';

type GroupNamer = (id: string) => string;

/** What happened, as a clause that "by Ada" can follow. `groupName` gives what people call a group. */
export function describeChange({ type, data }: EventChange, groupName: GroupNamer): string {
  const theGroup = (id: string): string => `the group ${groupName(id)}`;
  const forHolder = (preposition: string, { group }: { group?: string }): string =>
    group === undefined ? '' : ` ${preposition} ${group === 'everyone' ? group : theGroup(group)}`;
  const member = ({ subgroup }: { subgroup?: string }): string =>
    subgroup === undefined ? 'they were' : `${theGroup(subgroup)} was`;
  switch (type) {
    case 'role.granted':
      return `a role was granted${forHolder('to', data)}`;
    case 'role.revoked':
      return `${data.roles?.length === 1 ? 'a role was' : 'roles were'} revoked${forHolder('from', data)}`;
    case 'role.set':
      return `the roles${forHolder('of', data)} were replaced`;
    case 'share.granted':
      return `it was shared${forHolder('with', data)}`;
    case 'share.revoked':
      return `the share${forHolder('with', data)} was revoked`;
    case 'share.set':
      return `the share${forHolder('with', data)} was replaced`;
    case 'licence.assigned':
      return `the licence ${data.licence} was assigned`;
    case 'licence.revoked':
      return 'the licence was revoked';
    case 'space.created':
      return 'the space was created';
    case 'space.updated':
      return describeSpaceUpdate(data);
    case 'space.deleted':
      return 'the space was deleted';
    case 'app.created':
      return 'the app was created';
    case 'app.updated':
      return 'the app was updated';
    case 'app.deleted':
      return 'the app was deleted';
    case 'user.created':
      return 'the account was created';
    case 'user.updated':
      return describeUserUpdate(data);
    case 'user.deleted':
      return 'the account was deleted';
    case 'subject.reassigned':
      return 'the subject was reassigned';
    case 'group.member-added':
      return `${member(data)} added to ${theGroup(data.group)}`;
    case 'group.member-removed':
      return `${member(data)} removed from ${theGroup(data.group)}`;
    case 'group.updated':
      return `${theGroup(data.group)} was updated`;
    case 'group.deleted':
      return `${theGroup(data.group)} was deleted`;
    case 'tenant-role.granted':
      return `the tenant role ${data.role} was granted${forHolder('to', data)}`;
    case 'tenant-role.revoked':
      return `the tenant role ${data.role} was revoked${forHolder('from', data)}`;
    case 'tenant-role.defined':
      return `the permissions of the tenant role ${data.role} were set`;
    case 'tenant.configured':
      return "the tenant's default licence was changed";
    case 'policy.adopted':
      return 'another policy was adopted';
    case 'event.retracted':
      return 'an earlier event was retracted';
    case 'list.row-added':
    case 'list.row-backdated':
      return `${describeRow(data, theGroup)} was listed`;
    case 'list.row-removed':
      return `${describeRow(data, theGroup)} was no longer listed`;
    case 'list.row-held-back':
      return `the removal of ${data.role === undefined ? describeRow(data, theGroup) : `the role ${data.role}${forHolder('from', data)}`} was held back`;
    default:
      return `${type} was recorded`;
  }
}

function describeSpaceUpdate({ owner, type }: EventData['space.updated']): string {
  if (owner === undefined)
    return type === undefined ? 'the space was updated' : `the space's type was set to ${type}`;
  return type === undefined
    ? "the space's owner was changed"
    : "the space's owner and type were set";
}

function describeUserUpdate({
  status,
  groups,
  tenantRoles,
  permissions,
}: EventData['user.updated']): string {
  if (status === 'disabled') return 'the account was disabled';
  const lists = Object.entries({ groups, 'tenant roles': tenantRoles, permissions }).filter(
    ([, list]) => list,
  );
  const [only, another] = lists;
  if (status && !only) return 'the account was enabled';
  return only && !another && !status ? `their ${only[0]} were set` : 'the account was updated';
}

function describeRow({ role, group, licence, spaceType }: ListRow, theGroup: GroupNamer): string {
  if (role !== undefined)
    return group === undefined ? 'their role' : `the role of ${theGroup(group)}`;
  if (group !== undefined) return `a membership of ${theGroup(group)}`;
  if (licence !== undefined) return `the licence ${licence}`;
  return spaceType === undefined ? 'the account' : `the space's type ${spaceType}`;
}
