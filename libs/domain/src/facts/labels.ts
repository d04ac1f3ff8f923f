import type { Change } from '../events/ledger-event';
import { type EntityRef, type LabelStatement, resourceRef } from './fact';
import { group, space, tenantRoleNamed, user } from './refs';

/** What a change says things are called. */
export function labelsOf({ type, data }: Change): LabelStatement[] {
  switch (type) {
    case 'space.created':
    case 'space.updated':
      return labels(space(data.space), data);
    case 'user.created':
    case 'user.updated':
      return labels(user(data.user), data);
    case 'list.row-added':
      return data.user === undefined ? [] : labels(user(data.user), data);
    case 'group.updated':
      return labels(group(data.group), data);
    case 'tenant-role.defined':
      return labels(tenantRoleNamed(data.role), data);
    case 'share.granted':
    case 'share.revoked':
    case 'share.set':
      return labels(resourceRef(data.space, data.resource), { name: data.resourceName });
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
