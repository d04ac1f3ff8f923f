import { distinct } from '../collections';
import { present } from '../errors';
import type { Change, EventData, Holder, Licensee } from '../events/ledger-event';
import { withRespelledKeys } from '../events/spelling';
import { type EntityRef, HELD, type LabelStatement, type Statement } from './fact';

const TENANT: EntityRef = { kind: 'tenant', id: '' };
const user = (id: string): EntityRef => ({ kind: 'user', id });
const group = (id: string): EntityRef => ({ kind: 'group', id });
const space = (id: string): EntityRef => ({ kind: 'space', id });
const subject = (id: string): EntityRef => ({ kind: 'subject', id: id.toLowerCase() });

function holder(data: Holder): EntityRef {
  return data.user === undefined ? group(present(data.group, 'a holder')) : user(data.user);
}

function licensee(data: Licensee): EntityRef {
  return data.user === undefined ? subject(present(data.subject, 'a licensee')) : user(data.user);
}

/** What a change says about access. It needs no state, so arrival order cannot matter. */
export function statementsOf({ type, data }: Change): Statement[] {
  switch (type) {
    case 'role.granted':
      return roles(data, data.roles, HELD);
    case 'role.revoked':
      return data.roles ? roles(data, data.roles, null) : [rolesCleared(data)];
    case 'role.set':
      return [rolesCleared(data), ...roles(data, data.roles, HELD)];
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
      return orMention(space(data.space), spaceDetails(data));
    case 'space.deleted':
      return [{ entity: space(data.space), attribute: 'deleted' }];
    case 'user.created':
      return [{ entity: user(data.user), attribute: 'created' }, ...userDetails(data)];
    case 'user.updated':
      return orMention(user(data.user), userDetails(data));
    case 'user.deleted':
      return [{ entity: user(data.user), attribute: 'deleted' }];
    case 'group.member-added':
      return [membership(user(data.user), data.group, HELD)];
    case 'group.member-removed':
      return [membership(user(data.user), data.group, null)];
    case 'group.updated':
      return [{ entity: group(data.group), attribute: 'mention' }];
    case 'group.deleted':
      return [{ entity: group(data.group), attribute: 'deleted' }];
    case 'tenant-role.granted':
      return [tenantRole(holder(data), data.role, HELD)];
    case 'tenant-role.revoked':
      return [tenantRole(holder(data), data.role, null)];
    case 'tenant-role.defined': {
      const value = JSON.stringify(data.permissions);
      return [{ entity: TENANT, attribute: 'definition', item: data.role, value }];
    }
    case 'tenant.configured':
      return [{ entity: TENANT, attribute: 'default-licence', value: data.defaultLicence }];
    case 'policy.adopted': {
      if (!data.policy) return [{ entity: TENANT, attribute: 'edition', value: data.edition }];
      const value = JSON.stringify(withRespelledKeys(data.policy));
      return [{ entity: TENANT, attribute: 'inline-policy', value }];
    }
  }
}

/** What a change says things are called. */
export function labelsOf({ type, data }: Change): LabelStatement[] {
  switch (type) {
    case 'space.created':
    case 'space.updated':
      return labels(space(data.space), data);
    case 'user.created':
    case 'user.updated':
      return labels(user(data.user), data);
    case 'group.updated':
      return labels(group(data.group), data);
    default:
      return [];
  }
}

function labels(entity: EntityRef, data: { name?: string; email?: string }): LabelStatement[] {
  return (['name', 'email'] as const).flatMap((field) => {
    const text = data[field];
    return text === undefined ? [] : [{ entity, field, text }];
  });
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
  const target: EntityRef = { kind: 'tenant-role', id: item };
  return { entity, attribute: 'tenant-role', target, item, value };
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
  if (data.tenantRoles) {
    said.push({ entity, attribute: 'tenant-roles-cleared' });
    for (const role of distinct(data.tenantRoles)) said.push(tenantRole(entity, role, HELD));
  }
  return said;
}
