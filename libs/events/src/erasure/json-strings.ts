import { isJsonObject } from '@whocould/domain';

export type JsonPath = readonly string[];

/** Returns the same object or list if no item changes. */
export function mapItems<T>(value: T, change: (item: unknown, key: string) => unknown): T {
  if (typeof value !== 'object' || value === null) return value;
  const items = value as Record<string, unknown>;
  const keys = Object.keys(items);
  const changed = keys.map((key) => change(items[key], key));
  if (keys.every((key, n) => changed[n] === items[key])) return value;
  return (
    Array.isArray(value) ? changed : Object.fromEntries(keys.map((key, n) => [key, changed[n]]))
  ) as T;
}

/** Changes every string at any depth. The parts in which none changes are not copied. */
export function mapStrings<T>(
  value: T,
  change: (text: string, path: JsonPath) => string,
  path: JsonPath = [],
): T {
  if (typeof value === 'string') return change(value, path) as T;
  return mapItems(value, (item, key) => mapStrings(item, change, [...path, key]));
}

export function listStrings(value: unknown): { text: string; path: JsonPath }[] {
  const found: { text: string; path: JsonPath }[] = [];
  mapStrings(value, (text, path) => (found.push({ text, path }), text));
  return found;
}

export function valueAt(value: unknown, path: JsonPath): unknown {
  return path.reduce(
    (parent, key) => (parent as Record<string, unknown> | undefined)?.[key],
    value,
  );
}

export function withValueAt<T>(value: T, [key, ...rest]: JsonPath, replacement: string): T {
  if (key === undefined) return replacement as T;
  return mapItems(value, (item, each) =>
    each === key ? withValueAt(item, rest, replacement) : item,
  );
}

/** For objects that are keyed by people. A key that looks like the name of a field is left alone. */
export function mapKeys<T>(value: T, change: (key: string) => string): T {
  const mapped = mapItems(value, (item) => mapKeys(item, change));
  if (!isJsonObject(mapped)) return mapped;
  const keyOf = (key: string): string => (/^\w*$/.test(key) ? key : change(key));
  if (Object.keys(mapped).every((key) => keyOf(key) === key)) return mapped;
  return Object.fromEntries(Object.entries(mapped).map(([key, item]) => [keyOf(key), item])) as T;
}
