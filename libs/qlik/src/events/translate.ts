import { EVERYONE_ID, type Json } from '@whocould/domain';
import { type Change, UntranslatableEvent } from '@whocould/events';
import type { QlikEvent } from './envelope';
import { objectsIn, requiredText, textIn } from './fields';
import {
  assignedRolesOf,
  assignmentOf,
  definitionsOf,
  groupId,
  groupOf,
  isDeletedUser,
  licenceNamed,
  shareOf,
  spaceOf,
  USER_DEFAULT,
  userOf,
} from './records';

/** A kind in these families that is neither translated nor known to be harmless may be a change of access. */
const ABOUT_ACCESS = /^(space|user|group|role|user-identity|license\.assignment|licenses)\./;
const HARMLESS = new RegExp(
  '^(space\\.(request\\.\\w+|settings\\.updated|groups\\.cache\\.invalidated|share\\.session\\.attached)' +
    '|group\\.users\\.modified|user-identity\\.conflicted|license\\.assignment\\.rejected)$',
);

/** The changes that one of Qlik's events makes: none, if it is not about access. Throws `UntranslatableEvent`. */
export function translate(event: QlikEvent): Change[] {
  const { kind, data } = event;
  switch (kind) {
    case 'space.created':
      return [
        { type: 'space.created', data: { ...spaceOf(data), type: requiredText(data, 'type') } },
      ];
    case 'space.updated':
      return [{ type: 'space.updated', data: spaceOf(data) }];
    case 'space.deleted':
      return [{ type: 'space.deleted', data: { space: requiredText(data, 'id') } }];
    case 'space.assignment.created':
    case 'space.assignment.updated':
      return [
        { type: 'role.set', data: { ...assignmentOf(data), roles: assignedRolesOf(data) } },
        ...spaceTypeIn(data),
      ];
    case 'space.assignment.deleted':
      return [{ type: 'role.revoked', data: assignmentOf(data) }];
    case 'space.share.created':
    case 'space.share.updated':
      return [
        { type: 'share.set', data: { ...shareOf(data), roles: assignedRolesOf(data) } },
        ...spaceTypeIn(data),
      ];
    case 'space.share.deleted':
      return [{ type: 'share.revoked', data: shareOf(data) }];
    case 'license.assignment.updated':
      return [
        {
          type: 'licence.assigned',
          data: {
            subject: requiredText(data, 'subject'),
            licence: licenceNamed(requiredText(data, 'type')),
          },
        },
      ];
    case 'license.assignment.deleted': {
      const type = textIn(data, 'type');
      return [
        {
          type: 'licence.revoked',
          data: { subject: requiredText(data, 'subject'), licence: type && licenceNamed(type) },
        },
      ];
    }
    case 'user.created':
    case 'user.provisioned':
      return [
        { type: 'user.created', data: { user: requiredText(data, 'id') } },
        ...userChanges(data),
      ];
    case 'user.updated':
      // Stored, it would take the id of a twin that does say which groups.
      if (event.type.includes('.claim.') && !stateOf(event).assignedGroups)
        throw new UntranslatableEvent('it does not say which groups the user now has');
      return userChanges(stateOf(event));
    case 'user.deleted':
      return [{ type: 'user.deleted', data: { user: requiredText(data, 'id') } }];
    case 'user-identity.reassigned':
      return [
        {
          type: 'subject.reassigned',
          data: {
            oldSubject: requiredText(data, 'oldSubject'),
            newSubject: requiredText(data, 'newSubject'),
          },
        },
      ];
    case 'group.created':
    case 'group.updated':
      return [{ type: 'group.updated', data: groupOf(stateOf(event)) }];
    case 'group.deleted':
      return [{ type: 'group.deleted', data: { group: groupId(requiredText(data, 'id')) } }];
    case 'role.created':
    case 'role.updated':
      return roleChanges(stateOf(event));
    case 'role.synced':
      return (objectsIn(data, 'roles') ?? []).flatMap((role) => roleChanges(role));
    case 'role.deleted':
      return definitionsOf({ ...data, permissions: [] }, []).map((each) => ({
        type: 'tenant-role.defined',
        data: each,
      }));
    default:
      return nothingOrFault(event);
  }
}

function nothingOrFault({ kind, updates }: QlikEvent): Change[] {
  if (kind === '') throw new UntranslatableEvent('the event has no type');
  if (ABOUT_ACCESS.test(kind) && !HARMLESS.test(kind))
    throw new UntranslatableEvent('this type of event is not documented');
  if (
    kind === 'group-setting.updated' &&
    updates.some((update) => pathOf(update).includes('assignedRoles'))
  ) {
    throw new UntranslatableEvent(
      "it changes Everyone's roles in a form that is not documented; a snapshot will find them",
    );
  }
  return [];
}

function spaceTypeIn(record: Json): Change[] {
  const type = textIn(record, 'spaceType');
  return type === undefined
    ? []
    : [{ type: 'space.updated', data: { space: requiredText(record, 'spaceId'), type } }];
}

function userChanges(record: Json): Change[] {
  const data = userOf(record);
  return [
    isDeletedUser(record)
      ? { type: 'user.deleted', data: { user: data.user } }
      : { type: 'user.updated', data },
  ];
}

function roleChanges(record: Json): Change[] {
  const changes = definitionsOf(record).map((data): Change => ({
    type: 'tenant-role.defined',
    data,
  }));
  if (record.name !== USER_DEFAULT) return changes;
  return [
    ...changes,
    { type: 'tenant-role.granted', data: { role: USER_DEFAULT, group: EVERYONE_ID } },
  ];
}

const LISTS = ['assignedGroups', 'assignedRoles', 'assignedScopes'];

/** The record as it now is. Its own fields count first, and the diff fills in for those it leaves out. */
function stateOf({ data, updates }: QlikEvent): Json {
  const state = { ...data };
  for (const update of updates) {
    const [name = '', ...deeper] = pathOf(update);
    const field = name === 'groups' ? 'assignedGroups' : name;
    if (
      data[field] !== undefined ||
      !['status', 'subject', 'name', 'email', ...LISTS].includes(field)
    )
      continue;
    if (deeper.length > 0 || update.newValue === undefined)
      throw new UntranslatableEvent(`the diff does not give the whole of ${name}`);
    state[field] = LISTS.includes(field) ? parsedList(update.newValue) : update.newValue;
  }
  return state;
}

function pathOf({ path, property = path }: Json): string[] {
  return typeof property === 'string' ? property.split('/').filter(Boolean) : [];
}

/** Legacy diffs hold their values as JSON in a string. */
function parsedList(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}
