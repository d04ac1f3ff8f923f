import { isJsonObject, type JsonObject } from '@whocould/domain';
import { UntranslatableEventError } from '@whocould/events';

export function getObject(parent: JsonObject, name: string): JsonObject {
  const value = parent[name];
  return isJsonObject(value) ? value : {};
}

/** Qlik may omit a field or send it as null or empty. All three give undefined. */
export function getString(parent: JsonObject, name: string): string | undefined {
  const value = parent[name] ?? '';
  if (typeof value !== 'string') throw new UntranslatableEventError(`${name} is not a string`);
  return value || undefined;
}

export function requireString(parent: JsonObject, name: string): string {
  const text = getString(parent, name);
  if (text === undefined) throw new UntranslatableEventError(`${name} is missing`);
  return text;
}

/** An absent list is unknown, not empty. */
function getArray<T>(
  parent: JsonObject,
  name: string,
  what: string,
  isItem: (item: unknown) => item is T,
): T[] | undefined {
  const value = parent[name] ?? undefined;
  if (value === undefined || (Array.isArray(value) && value.every(isItem))) return value;
  throw new UntranslatableEventError(`${name} is not a list of ${what}`);
}

export function getStrings(parent: JsonObject, name: string): string[] | undefined {
  return getArray(parent, name, 'strings', (item) => typeof item === 'string');
}

export function getObjects(parent: JsonObject, name: string): JsonObject[] | undefined {
  return getArray(parent, name, 'objects', isJsonObject);
}
