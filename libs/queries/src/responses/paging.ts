import { FOREVER, type Position } from '@whocould/domain';
import type { AccessPlace, PairKey } from '@whocould/storage';
import type { Query } from '../parameters/query';

type Paged = Pick<Query, 'limit' | 'nextAfter'>;

export interface Page<Item> {
  readonly items: Item[];
  readonly next: string | null;
}

/** Takes what `select` keeps, and reads one further to learn whether this page is the last. */
export async function takePage<Source, Item>(
  query: Paged,
  position: Position,
  chunks: AsyncIterable<readonly Source[]> | Iterable<readonly Source[]>,
  select: (source: Source) => Item | undefined,
  placeOf: (item: Item) => number[],
): Promise<Page<Item>> {
  const items: Item[] = [];
  for await (const chunk of chunks) {
    for (const source of chunk) {
      const item = select(source);
      if (item === undefined) continue;
      const last = items[query.limit - 1];
      if (last !== undefined) return { items, next: query.nextAfter(position, placeOf(last)) };
      items.push(item);
    }
  }
  return { items, next: null };
}

/** A page of a list that is made whole for each page, the same each time. */
export async function pageOfList<Item>(
  query: Paged & Pick<Query, 'place'>,
  position: Position,
  list: readonly Item[],
  isWanted: (item: Item) => boolean = () => true,
): Promise<Page<Item>> {
  const rest = [...list.entries()].slice((query.place?.[0] ?? -1) + 1);
  const select = (entry: [number, Item]): typeof entry | undefined =>
    isWanted(entry[1]) ? entry : undefined;
  const { items, next } = await takePage(query, position, [rest], select, ([index]) => [index]);
  return { items: items.map(([, item]) => item), next };
}

export function placeOfPair({ user, space }: PairKey): number[] {
  return [user, space];
}

/** Without an end, the place is after the whole pair. */
export function accessPlaceAt(place: readonly number[] | undefined): AccessPlace | undefined {
  const [user, space, to = FOREVER] = place ?? [];
  return user === undefined || space === undefined ? undefined : { user, space, to };
}
