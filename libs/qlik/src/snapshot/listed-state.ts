import type { Json } from '@whocould/domain';
import { type EventData, UntranslatableEvent } from '@whocould/events';
import { requiredText } from '../events/fields';
import {
  assignedRolesOf,
  assignmentOf,
  definitionsOf,
  groupOf,
  isDeletedUser,
  licenceNamed,
  shareOf,
  spaceOf,
  userOf,
} from '../events/records';
import type { List, Lists } from './lists';

export interface Listed<Item> {
  readonly items: Item[];
  /** Whether absence from the items means anything, given the item's space if it has one. */
  readonly covers: (space?: string) => boolean;
}

/** What the lists say, in the ledger's terms. */
export interface ListedState {
  readonly users: Listed<EventData['user.updated']>;
  readonly coversAllStatuses: boolean;
  readonly groups: Listed<EventData['group.updated']>;
  readonly definitions: Listed<EventData['tenant-role.defined'] & { listsScopes: boolean }>;
  readonly spaces: Listed<EventData['space.updated']>;
  readonly grants: Listed<EventData['role.set']>;
  readonly shares: Listed<EventData['share.set']>;
  readonly licences: Listed<{ subject: string; licence: string }>;
}

/** A record that is not understood adds a warning, and makes its list count as incomplete. */
export function listedStateOf(lists: Lists): ListedState {
  const read = <Item>(
    what: string,
    list: List | undefined,
    itemsOf: (record: Json) => Item | Item[],
  ): Listed<Item> => {
    let isComplete = list?.isComplete ?? false;
    const items = (list?.records ?? []).flatMap((record, index) => {
      try {
        return itemsOf(record);
      } catch (error) {
        if (!(error instanceof UntranslatableEvent)) throw error;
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
    itemsOf: (record: Json) => Item | Item[],
  ): Listed<Item> => {
    const bySpace = new Map(
      [...lists[what]].map(([space, list]) => [space, read(`${what} of ${space}`, list, itemsOf)]),
    );
    return {
      items: [...bySpace.values()].flatMap(({ items }) => items),
      covers: (space = '') => bySpace.get(space)?.covers() ?? false,
    };
  };

  const groups = read('groups', lists.groups, groupOf);
  return {
    users: read('users', lists.users, (record) => (isDeletedUser(record) ? [] : userOf(record))),
    coversAllStatuses:
      lists.coversAllStatuses ||
      (lists.users?.records.some(({ status }) => status === 'disabled') ?? false),
    groups: {
      ...groups,
      items: [...groups.items, ...read('system groups', lists.systemGroups, groupOf).items],
    },
    definitions: read('roles', lists.roles, (record) =>
      definitionsOf({ assignedScopes: [], ...record }).map((each) => ({
        ...each,
        listsScopes: 'assignedScopes' in record,
      })),
    ),
    spaces: read('spaces', lists.spaces, spaceOf),
    grants: perSpace('assignments', (record) => ({
      ...assignmentOf(record),
      roles: assignedRolesOf(record),
    })),
    shares: perSpace('shares', (record) =>
      record.disabled === true ? [] : { ...shareOf(record), roles: assignedRolesOf(record) },
    ),
    licences: read('licences', lists.licences, (record) => ({
      subject: requiredText(record, 'subject').toLowerCase(),
      licence: licenceNamed(requiredText(record, 'type')),
    })),
  };
}
