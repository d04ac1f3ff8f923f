/** The ledger's own spelling of an event type, field or parameter that may say "license". */
export function respelled(name: string): string {
  return name.includes('icense') ? name.replace('icense', 'icence') : name;
}

/** The same object, or a copy whose keys are respelled. */
export function withRespelledKeys<T extends object>(fields: T): T {
  if (!Object.keys(fields).some((key) => key !== respelled(key))) return fields;
  const entries = Object.entries(fields).map(([key, value]) => [respelled(key), value as unknown]);
  return Object.fromEntries(entries) as T;
}
