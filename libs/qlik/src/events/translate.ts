import { type AssignmentChange, EVERYONE_ID, findIdError, type JsonObject } from '@whocould/domain';
import { type EventChange, UntranslatableEventError } from '@whocould/events';
import type { QlikEvent } from './envelope';
import { getObjects, requireString, getString } from './fields';
import {
  parseAssignedRoles,
  parseAssignment,
  parseRoleDefinitions,
  toGroupId,
  parseGroup,
  isDeletedUser,
  toLicenceName,
  parseShare,
  parseSpace,
  USER_DEFAULT,
  parseUser,
  parseShareRoles,
} from './records';
import { APP_KINDS, appChanges, USE_ACTIONS } from './apps';
import { applyUpdates, leavesGroupsInDoubt, pathOf } from './updates';

/** An unknown event kind with one of these prefixes may change access, so it must not be ignored. */
const ACCESS_EVENT_KINDS = /^(space|user|group|role|user-identity|license\.assignment|licenses)\./;
const IGNORED_EVENT_KINDS = new RegExp(
  '^(space\\.(request\\.\\w+|settings\\.updated|groups\\.cache\\.invalidated|share\\.session\\.attached)' +
    '|group\\.users\\.modified|user-identity\\.conflicted|license\\.assignment\\.rejected|[\\w.-]+\\.purged)$',
);

/** Whether events of this kind may change access or an app's record, so that the sync must read them. */
export function isAboutAccess(kind: string): boolean {
  return (
    (ACCESS_EVENT_KINDS.test(kind) && !IGNORED_EVENT_KINDS.test(kind)) ||
    APP_KINDS.has(kind) ||
    kind === 'group-setting.updated'
  );
}

/** The changes that one of Qlik's events makes: none, if it is not about access. Throws `UntranslatableEvent`. */
export function translate(event: QlikEvent): EventChange[] {
  const { kind, data } = event;
  if (APP_KINDS.has(kind) || USE_ACTIONS.has(kind)) return appChanges(event);
  switch (kind) {
    case 'space.created':
      return [
        { type: 'space.created', data: { ...parseSpace(data), type: requireString(data, 'type') } },
      ];
    case 'space.updated':
      return [{ type: 'space.updated', data: parseSpace(data) }];
    case 'space.deleted':
      return [{ type: 'space.deleted', data: { space: requireString(data, 'id') } }];
    case 'space.assignment.created':
    case 'space.assignment.updated':
      return [
        {
          type: 'role.set',
          data: { ...parseAssignment(data), roles: parseAssignedRoles(data) },
          assignment: assignmentOf(event),
        },
        ...spaceTypeChanges(data),
      ];
    case 'space.assignment.deleted':
      return [
        { type: 'role.revoked', data: parseAssignment(data), assignment: assignmentOf(event) },
      ];
    case 'space.share.created':
    case 'space.share.updated':
      return [
        {
          type: 'share.set',
          data: { ...parseShare(data), roles: parseShareRoles(data) },
          assignment: assignmentOf(event),
        },
        ...spaceTypeChanges(data),
      ];
    case 'space.share.deleted':
      return [{ type: 'share.revoked', data: parseShare(data), assignment: assignmentOf(event) }];
    case 'license.assignment.updated':
      return [
        {
          type: 'licence.assigned',
          data: {
            subject: requireString(data, 'subject'),
            licence: toLicenceName(requireString(data, 'type')),
          },
        },
      ];
    case 'license.assignment.deleted': {
      const type = getString(data, 'type');
      return [
        {
          type: 'licence.revoked',
          data: { subject: requireString(data, 'subject'), licence: type && toLicenceName(type) },
        },
      ];
    }
    case 'user.created':
    case 'user.provisioned':
      return [
        { type: 'user.created', data: { user: requireString(data, 'id') } },
        ...userChanges(data, event),
      ];
    case 'user.updated':
      // If stored, it would use up the id of another copy of the event that does list the groups.
      if (event.type.includes('.claim.') && !applyUpdates(event).assignedGroups)
        throw new UntranslatableEventError('it does not say which groups the user now has');
      return userChanges(applyUpdates(event), event);
    case 'user.deleted':
      return [{ type: 'user.deleted', data: { user: requireString(data, 'id') } }];
    case 'user-identity.reassigned':
      return [
        {
          type: 'subject.reassigned',
          data: {
            oldSubject: requireString(data, 'oldSubject'),
            newSubject: requireString(data, 'newSubject'),
          },
        },
      ];
    case 'group.created':
    case 'group.updated':
      return [{ type: 'group.updated', data: parseGroup(applyUpdates(event)) }];
    case 'group.deleted':
      return [{ type: 'group.deleted', data: { group: toGroupId(requireString(data, 'id')) } }];
    case 'role.created':
    case 'role.updated':
      return roleChanges(applyUpdates(event));
    case 'role.synced':
      return (getObjects(data, 'roles') ?? []).flatMap((role) => roleChanges(role));
    case 'role.deleted':
      return parseRoleDefinitions({ ...data, permissions: [] }, []).map((each) => ({
        type: 'tenant-role.defined',
        data: each,
      }));
    default:
      return ignoreOrThrow(event);
  }
}

function ignoreOrThrow({ kind, updates }: QlikEvent): EventChange[] {
  if (kind === '') throw new UntranslatableEventError('the event has no type');
  if (ACCESS_EVENT_KINDS.test(kind) && !IGNORED_EVENT_KINDS.test(kind))
    throw new UntranslatableEventError('this type of event is not documented');
  if (
    kind === 'group-setting.updated' &&
    updates.some((update) => pathOf(update).includes('assignedRoles'))
  ) {
    throw new UntranslatableEventError(
      "it changes Everyone's roles in a form that is not documented; a snapshot will find them",
    );
  }
  return [];
}

/** A stored event must never be refused, so one without a usable id is about whichever assignment there is. */
function assignmentOf({ kind, data: { id } }: QlikEvent): AssignmentChange | undefined {
  if (typeof id !== 'string' || findIdError(id) !== undefined) return undefined;
  return { id, isDeletion: kind.endsWith('.deleted') };
}

function spaceTypeChanges(record: JsonObject): EventChange[] {
  const type = getString(record, 'spaceType');
  return type === undefined
    ? []
    : [{ type: 'space.updated', data: { space: requireString(record, 'spaceId'), type } }];
}

function userChanges(record: JsonObject, event: QlikEvent): EventChange[] {
  const data = { ...parseUser(record), ...(leavesGroupsInDoubt(event) && { groupsInDoubt: true }) };
  return [
    isDeletedUser(record)
      ? { type: 'user.deleted', data: { user: data.user } }
      : { type: 'user.updated', data },
  ];
}

function roleChanges(record: JsonObject): EventChange[] {
  const changes = parseRoleDefinitions(record).map((data): EventChange => ({
    type: 'tenant-role.defined',
    data,
  }));
  if (record.name !== USER_DEFAULT) return changes;
  return [
    ...changes,
    { type: 'tenant-role.granted', data: { role: USER_DEFAULT, group: EVERYONE_ID } },
  ];
}
