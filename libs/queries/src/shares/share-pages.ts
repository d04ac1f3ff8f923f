import { type EntityKey, parseResourceId, type Position, type ValidTime } from '@whocould/domain';
import { parseSwitch, type ParsedQuery } from '../parameters/query';
import { type Page, takePage } from '../responses/paging';
import type { EntityNames } from '../snapshot/entity-names';
import type { ShareKey } from './share-access';

/** Starts the sort key of a share's item. No entity has this key. */
const SHARE_MARK = -1;

type SortedShare = ShareKey & { readonly from?: ValidTime };

/** Pages a listing and then, if the `shares` option is given, the items about shares that follow it. */
export async function takePageWithShares<Item, Share extends SortedShare>(
  query: ParsedQuery,
  position: Position,
  takeItems: () => Promise<Page<Item>>,
  scanShares: (fromUser: EntityKey) => AsyncIterable<readonly Share[]>,
): Promise<Page<(Item & { resource?: undefined }) | Share>> {
  const isPastItems = query.lastKey?.[0] === SHARE_MARK;
  const first = (isPastItems ? { items: [], next: null } : await takeItems()) as Page<
    Item & { resource?: undefined }
  >;
  if (!parseSwitch(query.params, 'shares') || first.next !== null) return first;
  const limit = query.limit - first.items.length;
  if (limit === 0) return { ...first, next: query.nextAfter(position, [SHARE_MARK]) };
  const [, lastUser = -1, lastResource = -1, lastFrom = 0] = (isPastItems && query.lastKey) || [];
  const isNew = ({ user, resource, from = 0 }: Share): boolean =>
    (user - lastUser || resource - lastResource || from - lastFrom) > 0;
  const { items, next } = await takePage(
    { ...query, limit },
    position,
    scanShares(lastUser),
    (share) => (isNew(share) ? share : undefined),
    ({ user, resource, from = 0 }) => [SHARE_MARK, user, resource, from],
  );
  return { items: [...first.items, ...items], next };
}

/** The keys whose names the items need. */
export function entityKeysOf(
  items: readonly { user: EntityKey; space: EntityKey; resource?: EntityKey }[],
): EntityKey[] {
  return items.flatMap(({ user, space, resource }) =>
    resource === undefined ? [user, space] : [user, space, resource],
  );
}

export function sharedResourceFields(
  names: EntityNames,
  key: EntityKey | undefined,
  at: ValidTime,
): { resource?: string; resourceName?: string | null } {
  return key === undefined
    ? {}
    : { resource: parseResourceId(names.id(key)), resourceName: names.label(key, at) };
}
