import { canonicalJson } from '@whocould/domain';
import type { ListRow, ListTable } from '@whocould/events';

/** A row in canonical JSON. */
export type RowKey = string;

export function toRowKey(row: ListRow): RowKey {
  return canonicalJson(row);
}

export function parseRowKey(key: RowKey): ListRow {
  return JSON.parse(key) as ListRow;
}

/** Undefined for an attribute row, such as a name or a licence, which is no role or membership. */
export function tableOf({ role, user, group, subgroup }: ListRow): ListTable | undefined {
  if (role !== undefined) return 'grants';
  if (subgroup !== undefined) return 'nesting';
  return user !== undefined && group !== undefined ? 'memberships' : undefined;
}

/** The key without its dates, which all rows for the same role or membership share. */
export function toUndatedKey(key: RowKey): RowKey {
  if (!key.includes('"from":') && !key.includes('"until":')) return key;
  return toRowKey({ ...parseRowKey(key), from: undefined, until: undefined });
}
