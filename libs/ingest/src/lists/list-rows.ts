import { canonicalJson } from '@whocould/domain';
import type { ListRow, ListTable } from '@whocould/events';

/** A row in canonical JSON. */
export type RowKey = string;

export function keyOf(row: ListRow): RowKey {
  return canonicalJson(row);
}

export function rowOf(key: RowKey): ListRow {
  return JSON.parse(key) as ListRow;
}

/** Undefined for a detail, which gives nobody anything. */
export function tableOf({ role, user, group, subgroup }: ListRow): ListTable | undefined {
  if (role !== undefined) return 'grants';
  if (subgroup !== undefined) return 'nesting';
  return user !== undefined && group !== undefined ? 'memberships' : undefined;
}

/** What rows for the same role or membership have in common, whatever their dates. */
export function undatedKeyOf(key: RowKey): RowKey {
  if (!key.includes('"from":') && !key.includes('"until":')) return key;
  return keyOf({ ...rowOf(key), from: undefined, until: undefined });
}
