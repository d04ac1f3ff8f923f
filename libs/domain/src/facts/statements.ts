import { distinct } from '../collections';
import type { Change, EventData, Holder, Share } from '../events/ledger-event';
import { SHEET_SOURCE } from '../events/sources';
import { withRespelledKeys } from '../events/spelling';
import { type EntityRef, HELD, HELD_BACK, resourceRef, SHEET_BASIS, type Statement } from './fact';
import { backdatedStatements, listedStatements } from './list-statements';
import {
  group,
  holder,
  licensee,
  member,
  space,
  subject,
  TENANT,
  tenantRoleNamed,
  user,
} from './refs';

/** What a change says about access. It needs no state, so arrival order cannot matter. */
export function statementsOf({ type, data }: Change, source?: string): Statement[] {
  switch (type) {
    case 'role.granted':
      return lasting(roles(data, data.roles, HELD), data.until, source);
    case 'role.revoked':
      return data.roles ? roles(data, data.roles, null) : [rolesCleared(data)];
    case 'role.set':
      return [rolesCleared(data), ...roles(data, data.roles, HELD)];
    case 'share.granted':
      return lasting(share(data, { roles: data.roles, value: HELD }), data.until, source);
    case 'share.revoked':
      return share(data, data.roles ? { roles: data.roles, value: null } : { clears: true });
    case 'share.set':
      return share(data, { clears: true, roles: data.roles, value: HELD });
    case 'subject.reassigned':
      return reassignment(subject(data.oldSubject), subject(data.newSubject));
    case 'snapshot.taken':
      return [{ entity: TENANT, attribute: 'snapshot', value: data.warnings?.[0] }];
    case 'event.retracted':
    case 'list.confirmed':
      return [];
    case 'list.taken':
      return [{ entity: TENANT, attribute: 'list-taken', item: data.list, value: data.version }];
    case 'list.doubted':
      return [{ entity: TENANT, attribute: 'list-doubted', item: data.list, value: data.version }];
    case 'list.row-added':
      return listedStatements(data, HELD);
    case 'list.row-held-back':
      return listedStatements(data, HELD_BACK);
    case 'list.row-removed':
      return listedStatements(data, null);
    case 'list.row-backdated':
      return backdatedStatements(data, HELD);
    case 'licence.assigned':
      return [{ entity: licensee(data), attribute: 'licence', value: data.licence }];
    case 'licence.revoked':
      return [{ entity: licensee(data), attribute: 'licence-ended', item: data.licence }];
    case 'space.created':
      return [
        { entity: space(data.space), attribute: 'created' },
        ...spaceDetails({ ...data, owner: data.owner ?? null }),
      ];
    case 'space.updated':
      return orMention(space(data.space), lasting(spaceDetails(data), data.until, source));
    case 'space.deleted':
      return [{ entity: space(data.space), attribute: 'deleted' }];
    case 'user.created':
      return [{ entity: user(data.user), attribute: 'created' }, ...userDetails(data)];
    case 'user.updated':
      return orMention(user(data.user), userDetails(data));
    case 'user.deleted':
      return [{ entity: user(data.user), attribute: 'deleted' }];
    case 'group.member-added':
      return lasting([membership(member(data), data.group, HELD)], data.until, source);
    case 'group.member-removed':
      return [membership(member(data), data.group, null)];
    case 'group.updated':
      return orMention(group(data.group), tenantRoleSet(group(data.group), data.tenantRoles));
    case 'group.deleted':
      return [{ entity: group(data.group), attribute: 'deleted' }];
    case 'tenant-role.granted':
      return lasting([tenantRole(holder(data), data.role, HELD)], data.until, source);
    case 'tenant-role.revoked':
      return [tenantRole(holder(data), data.role, null)];
    case 'tenant-role.defined':
      return definition(data);
    case 'tenant.configured':
      return [{ entity: TENANT, attribute: 'default-licence', value: data.defaultLicence }];
    case 'policy.adopted': {
      if (!data.policy) return [{ entity: TENANT, attribute: 'edition', value: data.edition }];
      const value = JSON.stringify(withRespelledKeys(data.policy));
      return [{ entity: TENANT, attribute: 'inline-policy', value }];
    }
  }
}

/** Gives the grants among the statements their end, and marks those of a spreadsheet. */
function lasting(statements: Statement[], end: string | undefined, source?: string): Statement[] {
  if (end === undefined && source !== SHEET_SOURCE) return statements;
  const until = end === undefined ? undefined : Date.parse(end);
  const basis = source === SHEET_SOURCE ? SHEET_BASIS : undefined;
  return statements.map((each) =>
    each.value === HELD || each.attribute === 'owner' ? { ...each, until, basis } : each,
  );
}

function orMention(entity: EntityRef, statements: Statement[]): Statement[] {
  return statements.length > 0 ? statements : [{ entity, attribute: 'mention' }];
}

function roles(
  data: Holder & { space: string },
  names: string[],
  value: string | null,
): Statement[] {
  const [entity, target] = [holder(data), space(data.space)];
  return distinct(names).map((item) => ({ entity, attribute: 'role', target, item, value }));
}

function rolesCleared(data: Holder & { space: string }): Statement {
  return { entity: holder(data), attribute: 'roles-cleared', target: space(data.space) };
}

function membership(entity: EntityRef, groupId: string, value: string | null): Statement {
  return { entity, attribute: 'member', target: group(groupId), value };
}

function tenantRole(entity: EntityRef, item: string, value: string | null): Statement {
  return { entity, attribute: 'tenant-role', target: tenantRoleNamed(item), item, value };
}

function spaceDetails(data: EventData['space.updated']): Statement[] {
  const entity = space(data.space);
  const said: Statement[] = [];
  if (data.type !== undefined) said.push({ entity, attribute: 'type', value: data.type });
  if (data.owner === null) said.push({ entity, attribute: 'owner' });
  if (typeof data.owner === 'string') {
    said.push({ entity, attribute: 'owner', target: user(data.owner) });
    said.push({ entity: user(data.owner), attribute: 'mention', target: entity });
  }
  return said;
}

function userDetails(data: EventData['user.updated']): Statement[] {
  const entity = user(data.user);
  const said: Statement[] = [];
  if (data.status) said.push({ entity, attribute: 'status', value: data.status });
  if (data.subject) said.push({ entity, attribute: 'subject', target: subject(data.subject) });
  if (data.groups) {
    said.push({ entity, attribute: 'memberships-cleared' });
    for (const id of distinct(data.groups)) said.push(membership(entity, id, HELD));
  }
  if (data.permissions)
    said.push({ entity, attribute: 'permissions', value: JSON.stringify(data.permissions) });
  return data.tenantRoles ? said.concat(tenantRoleSet(entity, data.tenantRoles)) : said;
}

function tenantRoleSet(entity: EntityRef, names: string[] | undefined): Statement[] {
  if (!names) return [];
  return [
    { entity, attribute: 'tenant-roles-cleared' },
    ...distinct(names).map((role) => tenantRole(entity, role, HELD)),
  ];
}

function definition({
  role: item,
  permissions,
  impliedPermissions,
}: EventData['tenant-role.defined']): Statement[] {
  const [entity, target] = [TENANT, tenantRoleNamed(item)];
  const said: Statement[] = [
    { entity, attribute: 'definition', item, value: JSON.stringify(permissions) },
    { entity: target, attribute: 'mention' },
  ];
  if (impliedPermissions)
    said.push({
      entity,
      attribute: 'implied-definition',
      item,
      value: JSON.stringify(impliedPermissions),
    });
  return said;
}

function reassignment(old: EntityRef, now: EntityRef): Statement[] {
  if (old.id === now.id) return [];
  return [
    { entity: old, attribute: 'renamed-to', target: now },
    { entity: now, attribute: 'renamed-from', target: old },
  ];
}

function share(
  data: Share,
  { clears, roles = [], value }: { clears?: true; roles?: string[]; value?: string | null },
): Statement[] {
  const [entity, target] = [resourceRef(data.space, data.resource), holder(data)];
  return [
    { entity: space(data.space), attribute: 'mention', target: entity },
    { entity: target, attribute: 'mention' },
    ...(clears ? [{ entity, attribute: 'shares-cleared', target } as const] : []),
    ...distinct(roles).map((item): Statement => ({
      entity,
      attribute: 'share',
      target,
      item,
      value,
    })),
  ];
}
