import { isJson, type Json } from '@whocould/domain';
import { UntranslatableEvent } from '@whocould/events';

export function objectIn(parent: Json, name: string): Json {
  const value = parent[name];
  return isJson(value) ? value : {};
}

/** Qlik leaves a field out, or sends it null or empty, to the same effect. */
export function textIn(parent: Json, name: string): string | undefined {
  const value = parent[name] ?? '';
  if (typeof value !== 'string') throw new UntranslatableEvent(`${name} is not a string`);
  return value || undefined;
}

export function requiredText(parent: Json, name: string): string {
  const text = textIn(parent, name);
  if (text === undefined) throw new UntranslatableEvent(`${name} is missing`);
  return text;
}

/** An absent list is unknown, not empty. */
function listIn<T>(
  parent: Json,
  name: string,
  what: string,
  isItem: (item: unknown) => item is T,
): T[] | undefined {
  const value = parent[name] ?? undefined;
  if (value === undefined || (Array.isArray(value) && value.every(isItem))) return value;
  throw new UntranslatableEvent(`${name} is not a list of ${what}`);
}

export function textsIn(parent: Json, name: string): string[] | undefined {
  return listIn(parent, name, 'strings', (item) => typeof item === 'string');
}

export function objectsIn(parent: Json, name: string): Json[] | undefined {
  return listIn(parent, name, 'objects', isJson);
}
