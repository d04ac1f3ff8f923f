import canonicalize from 'canonicalize';

/** RFC 8785 canonical JSON. It runs for every event, so the common case uses the faster `JSON.stringify`. */
export function canonicalJson(value: unknown): string {
  const state = { keepsOrder: true };
  const sorted = withSortedKeys(value, state);
  return state.keepsOrder ? JSON.stringify(sorted) : (canonicalize(value) ?? '');
}

function withSortedKeys(value: unknown, state: { keepsOrder: boolean }): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withSortedKeys(item, state));
  const sorted: Record<string, unknown> = {};
  for (const key of Object.keys(value).sort()) {
    // Objects move integer keys to the front and swallow `__proto__`, so such keys need the slow path.
    if (key.charCodeAt(0) <= 0x39 || key === '__proto__') state.keepsOrder = false;
    else sorted[key] = withSortedKeys((value as Record<string, unknown>)[key], state);
  }
  return sorted;
}
