/** Turns "license" into "licence" in an event type, field or parameter name. Both are accepted as input. */
export function normalizeSpelling(name: string): string {
  return name.includes('icense') ? name.replace('icense', 'icence') : name;
}

/** Normalizes the spelling of the keys. Returns the same object if none changes. */
export function normalizeKeySpelling<T extends object>(fields: T): T {
  if (!Object.keys(fields).some((key) => key !== normalizeSpelling(key))) return fields;
  const entries = Object.entries(fields).map(([key, value]) => [
    normalizeSpelling(key),
    value as unknown,
  ]);
  return Object.fromEntries(entries) as T;
}
