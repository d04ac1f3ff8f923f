import { distinct, type JsonObject } from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import type { TenantState } from '@whocould/queries';
import { LINK_PREFIX, toLicenceName } from '../events/records';
import type { SnapshotDifference } from './differences';
import type { QlikList, QlikLists } from './lists';

/** The shortest piece of a name that someone is taken to search for. */
const MIN_SEARCH_LENGTH = 3;

/** Whether a filter on one field would keep all of the rows, but not the thing that is missing. */
type Filter = (rows: readonly JsonObject[]) => boolean;

/**
 * Describes the removals that come from a list without links, and that a filter would explain just as well.
 * qlik-cli prints the same bare array with `--type` as without it.
 */
export function findFilteredRemovals(
  differences: readonly SnapshotDifference[],
  state: TenantState,
  lists: QlikLists,
): string[] {
  const found = new Set<string>();
  for (const { change, removes } of differences) {
    if (!removes || found.has(removes)) continue;
    const [list, ...filters] = filtersFor(change, state, lists);
    if (list?.isBare && filters.some((filter) => list.records.length === 0 || filter(list.records)))
      found.add(removes);
  }
  return [...found];
}

function filtersFor(
  { type, data }: EventChange,
  state: TenantState,
  lists: QlikLists,
): [QlikList?, ...Filter[]] {
  switch (type) {
    case 'space.deleted': {
      const space = state.spaces.find((each) => each.space === data.space);
      return [
        lists.spaces,
        anyOf('type', space?.type),
        oneValue('ownerId', space?.owner),
        search('name', space?.name),
      ];
    }
    case 'user.deleted': {
      const user = state.users.find((each) => each.user === data.user);
      return [
        lists.users,
        anyOf('status', user?.status),
        search('name', user?.name),
        search('email', user?.email),
      ];
    }
    case 'group.deleted': {
      const group = state.groups.find((each) => each.group === data.group);
      return [lists.groups, oneValue('providerType'), search('name', group?.name)];
    }
    case 'tenant-role.defined': {
      const isListed = lists.roles?.records.some(
        ({ id, name }) => id === data.role || name === data.role,
      );
      return isListed ? [] : [lists.roles, oneValue('type'), oneValue('level')];
    }
    case 'licence.revoked': {
      const { licence } = state.licences.find(({ subject }) => subject === data.subject) ?? {};
      return [
        lists.licences,
        (rows) => rows.every((row) => toLicenceName(String(row.type)) !== licence),
        oneValue('subject'),
      ];
    }
    case 'role.revoked':
      return [
        lists.assignments.get(data.space),
        anyOf('type', holderTypeOf(data)),
        oneValue('assigneeId'),
      ];
    case 'share.revoked':
      return [
        lists.shares.get(data.space),
        anyOf('type', holderTypeOf(data)),
        oneValue('assigneeId', data.user ?? data.group),
        oneValue('resourceId', data.resource),
      ];
    case 'app.deleted': {
      const app = state.apps.find((each) => each.app === data.app);
      return [
        lists.apps,
        anyOf('spaceId', app?.space),
        oneValue('ownerId', app?.owner),
        search('name', app?.name),
      ];
    }
    default:
      return [];
  }
}

function holderTypeOf({ group }: { group?: string }): string {
  if (group === undefined) return 'user';
  return group.startsWith(LINK_PREFIX) ? 'link' : 'group';
}

function anyOf(field: string, missing: string | null | undefined): Filter {
  return (rows) => rows.every((row) => row[field] !== undefined && row[field] !== missing);
}

/** Without `missing`, the ledger does not keep the field, so the missing thing may have had any value. */
function oneValue(field: string, missing?: string | null): Filter {
  return (rows) =>
    anyOf(field, missing)(rows) && distinct(rows.map((row) => row[field])).length === 1;
}

function search(field: string, missing: string | null | undefined): Filter {
  return (rows) => {
    const texts = rows.map(({ [field]: text }) =>
      typeof text === 'string' ? text.toLowerCase() : '',
    );
    const [first = ''] = texts;
    for (let start = 0; start + MIN_SEARCH_LENGTH <= first.length; start++) {
      const piece = first.slice(start, start + MIN_SEARCH_LENGTH);
      if (!missing?.toLowerCase().includes(piece) && texts.every((text) => text.includes(piece)))
        return true;
    }
    return false;
  };
}
