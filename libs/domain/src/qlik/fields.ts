export type Json = Readonly<Record<string, unknown>>;

/** Something of Qlik's that concerns access, but does not say enough. The message names the field. */
export class NotUnderstood extends Error {}

export function isJson(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectIn(parent: Json, name: string): Json {
  const value = parent[name];
  return isJson(value) ? value : {};
}

/** Qlik leaves a field out, or sends it null or empty, to the same effect. */
export function textIn(parent: Json, name: string): string | undefined {
  const value = parent[name] ?? '';
  if (typeof value !== 'string') throw new NotUnderstood(`${name} is not a string`);
  return value || undefined;
}

export function requiredText(parent: Json, name: string): string {
  const text = textIn(parent, name);
  if (text === undefined) throw new NotUnderstood(`${name} is missing`);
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
  throw new NotUnderstood(`${name} is not a list of ${what}`);
}

export function textsIn(parent: Json, name: string): string[] | undefined {
  return listIn(parent, name, 'strings', (item) => typeof item === 'string');
}

export function objectsIn(parent: Json, name: string): Json[] | undefined {
  return listIn(parent, name, 'objects', isJson);
}
