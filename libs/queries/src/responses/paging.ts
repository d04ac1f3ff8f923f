import { FOREVER, type Position } from '@whocould/domain';
import type { AccessRowKey, PairKey } from '@whocould/storage';
import type { ParsedQuery } from '../parameters/query';

type PagingQuery = Pick<ParsedQuery, 'limit' | 'nextAfter'>;

export interface Page<Item> {
  readonly items: Item[];
  readonly next: string | null;
}

/** Fills a page with the items that `select` returns, and reads one more to see if a next page exists. */
export async function takePage<Source, Item>(
  query: PagingQuery,
  position: Position,
  chunks: AsyncIterable<readonly Source[]> | Iterable<readonly Source[]>,
  select: (source: Source) => Item | undefined,
  sortKeyOf: (item: Item) => number[],
): Promise<Page<Item>> {
  const items: Item[] = [];
  for await (const chunk of chunks) {
    for (const source of chunk) {
      const item = select(source);
      if (item === undefined) continue;
      const last = items[query.limit - 1];
      if (last !== undefined) return { items, next: query.nextAfter(position, sortKeyOf(last)) };
      items.push(item);
    }
  }
  return { items, next: null };
}

/** Pages an in-memory list by index. The caller must build the same list for every page. */
export async function paginateList<Item>(
  query: PagingQuery & Pick<ParsedQuery, 'lastKey'>,
  position: Position,
  list: readonly Item[],
  isWanted: (item: Item) => boolean = () => true,
): Promise<Page<Item>> {
  const rest = [...list.entries()].slice((query.lastKey?.[0] ?? -1) + 1);
  const select = (entry: [number, Item]): typeof entry | undefined =>
    isWanted(entry[1]) ? entry : undefined;
  const { items, next } = await takePage(query, position, [rest], select, ([index]) => [index]);
  return { items: items.map(([, item]) => item), next };
}

export function pairSortKey({ user, space }: PairKey): number[] {
  return [user, space];
}

/** Where an access scan resumes. A key without an end time skips the rest of that user-space pair. */
export function toAccessScanStart(
  lastKey: readonly number[] | undefined,
): AccessRowKey | undefined {
  const [user, space, to = FOREVER] = lastKey ?? [];
  return user === undefined || space === undefined ? undefined : { user, space, to };
}
