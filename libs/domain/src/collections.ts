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

/** Binary search: the number of items that match, in a list where all matching items come first. */
export function partitionPoint<T>(items: readonly T[], predicate: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (predicate(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `flatMap` with a fast path for a single item, which is the usual case in hot loops. */
export function fastFlatMap<T, R>(items: readonly T[], map: (item: T) => R[]): R[] {
  return items.length === 1 ? map(items[0] as T) : items.flatMap(map);
}

/** Above this length the built-in sort wins, though each of its comparisons is a call. */
const MAX_INSERTION_SORT = 40;

/** Sorts numbers and removes repeats, in place. */
export function sortDistinct(numbers: number[]): number[] {
  if (numbers.length > MAX_INSERTION_SORT) numbers.sort(ascending);
  let length = 0;
  for (const number of numbers) {
    let place = length;
    while (place > 0 && (numbers[place - 1] as number) > number) place--;
    if (place > 0 && numbers[place - 1] === number) continue;
    for (let index = length++; index > place; index--)
      numbers[index] = numbers[index - 1] as number;
    numbers[place] = number;
  }
  if (length < numbers.length) numbers.length = length;
  return numbers;
}
