export function getOrAdd<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

export function* chunksOf<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function ascending(a: number, b: number): number {
  return a - b;
}

/** The length of the leading run of items that pass, in a list where no later item does. */
export function countLeading<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `flatMap`, without its cost where there is one item, as there nearly always is in a hot loop. */
export function gather<T, R>(items: readonly T[], map: (item: T) => R[]): R[] {
  return items.length === 1 ? map(items[0] as T) : items.flatMap(map);
}
