// The `source` of the events that the ledger writes itself.

export const SHEET_SOURCE = 'spreadsheet';
export const RETRACTION_SOURCE = 'whocould/retract';
const LIST_SOURCE_PREFIX = 'whocould/list/';

export function listSource(list: string): string {
  return LIST_SOURCE_PREFIX + list;
}

/** Undefined for a source that is not a list. */
export function parseListSource(source: string): string | undefined {
  return source.startsWith(LIST_SOURCE_PREFIX)
    ? source.slice(LIST_SOURCE_PREFIX.length)
    : undefined;
}
