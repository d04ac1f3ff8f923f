import { isJsonObject, type JsonObject, type Redactor } from '@whocould/domain';
import { type EventData, UntranslatableEventError } from '@whocould/events';
import { requireString } from '../events/fields';
import {
  parseAssignedRoles,
  parseAssignment,
  parseRoleDefinitions,
  parseGroup,
  isDeletedUser,
  toLicenceName,
  parseShare,
  parseSpace,
  parseUser,
  isAppShare,
} from '../events/records';
import type { QlikList, QlikLists } from './lists';
import { parseAppItem } from '../events/apps';

const APP_TYPES: readonly unknown[] = ['app', 'qvapp'];

export interface ListedItems<Item> {
  readonly items: Item[];
  /** Whether the list is complete, so that a missing item was removed. Per-space lists need the space. */
  readonly covers: (space?: string) => boolean;
}

/** What the lists say, in the ledger's terms. */
export interface ListedState {
  readonly users: ListedItems<EventData['user.updated']>;
  readonly coversAllStatuses: boolean;
  readonly groups: ListedItems<EventData['group.updated']>;
  readonly definitions: ListedItems<EventData['tenant-role.defined'] & { listsScopes: boolean }>;
  readonly spaces: ListedItems<EventData['space.updated']>;
  readonly grants: ListedItems<EventData['role.set']>;
  readonly shares: ListedItems<EventData['share.set']>;
  readonly licences: ListedItems<{ subject: string; licence: string }>;
  readonly apps: ListedItems<EventData['app.updated']>;
  readonly defaultLicence: string | null | undefined;
}

/** A record that is not understood adds a warning, and makes its list count as incomplete. */
export function toListedState(lists: QlikLists): ListedState {
  const read = <Item>(
    what: string,
    list: QlikList | undefined,
    itemsOf: (record: JsonObject) => Item | Item[],
  ): ListedItems<Item> => {
    let isComplete = list?.isComplete ?? false;
    const items = (list?.records ?? []).flatMap((record, index) => {
      try {
        return itemsOf(record);
      } catch (error) {
        if (!(error instanceof UntranslatableEventError)) throw error;
        lists.warnings.push(
          `Row ${index + 1} of the ${what} was not used, since ${error.message}. Nothing was revoked for being absent from that list.`,
        );
        isComplete = false;
        return [];
      }
    });
    return { items, covers: () => isComplete };
  };
  const perSpace = <Item>(
    what: 'assignments' | 'shares',
    itemsOf: (record: JsonObject) => Item | Item[],
  ): ListedItems<Item> => {
    const bySpace = new Map(
      [...lists[what]].map(([space, list]) => [space, read(`${what} of ${space}`, list, itemsOf)]),
    );
    return {
      items: [...bySpace.values()].flatMap(({ items }) => items),
      covers: (space = '') => bySpace.get(space)?.covers() ?? false,
    };
  };

  const groups = read('groups', lists.groups, parseGroup);
  return {
    users: read('users', lists.users, (record) => (isDeletedUser(record) ? [] : parseUser(record))),
    coversAllStatuses:
      lists.coversAllStatuses ||
      (lists.users?.records.some(({ status }) => status === 'disabled') ?? false),
    groups: {
      ...groups,
      items: [...groups.items, ...read('system groups', lists.systemGroups, parseGroup).items],
    },
    definitions: read('roles', lists.roles, (record) =>
      parseRoleDefinitions({ assignedScopes: [], ...record }).map((each) => ({
        ...each,
        listsScopes: 'assignedScopes' in record,
      })),
    ),
    spaces: read('spaces', lists.spaces, parseSpace),
    grants: perSpace('assignments', (record) => ({
      ...parseAssignment(record),
      roles: parseAssignedRoles(record),
    })),
    shares: perSpace('shares', (record) =>
      // Qlik documents that `disabled` has an effect only on a link.
      (record.type === 'link' && record.disabled === true) || !isAppShare(record)
        ? []
        : { ...parseShare(record), roles: parseAssignedRoles(record) },
    ),
    apps: read('apps', lists.apps, (record) =>
      APP_TYPES.includes(record.resourceType) ? parseAppItem(record) : [],
    ),
    defaultLicence: lists.defaultLicence,
    licences: read('licences', lists.licences, (record) => ({
      subject: requireString(record, 'subject').toLowerCase(),
      licence: toLicenceName(requireString(record, 'type')),
    })),
  };
}

/** The ledger knows erased people by their pseudonyms, so the lists must too before the two are compared. */
export function redactListedState(
  listed: ListedState,
  redactor: Redactor | undefined,
): ListedState {
  if (!redactor) return listed;
  const redact = (part: unknown): unknown =>
    isJsonObject(part) && 'items' in part ? { ...part, items: redactor.data(part.items) } : part;
  const parts = Object.entries(listed).map(([name, part]) => [name, redact(part)]);
  return Object.fromEntries(parts) as ListedState;
}
