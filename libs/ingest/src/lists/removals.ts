import { isMassRemoval, listed } from '@whocould/domain';
import { LIST_TABLES, type ListTable } from '@whocould/events';
import { type RowKey, rowOf, tableOf, undatedKeyOf } from './list-rows';
import type { ListVersion } from './stored-list';

export type RowCounts = Record<ListTable, number>;

export function countRows(keys: Iterable<RowKey>): RowCounts {
  const counts = { grants: 0, memberships: 0, nesting: 0 };
  for (const key of keys) {
    const table = tableOf(rowOf(key));
    if (table) counts[table]++;
  }
  return counts;
}

/** The roles and memberships that a version ends. One that has run out, or has only new dates, is not among them. */
export function removalsAmong(
  before: Iterable<RowKey>,
  content: ReadonlySet<RowKey>,
  { time }: ListVersion,
): Set<RowKey> {
  const absent = [...before].filter((key) => !content.has(key));
  const kept = new Set(absent.length > 0 ? [...content].map(undatedKeyOf) : []);
  return new Set(
    absent.filter((key) => {
      const row = rowOf(key);
      const hasRunOut = row.until !== undefined && Date.parse(row.until) <= time;
      return tableOf(row) !== undefined && !hasRunOut && !kept.has(undatedKeyOf(key));
    }),
  );
}

/**
 * What is missing in such numbers that somebody must confirm it, if anything is. `held` counts the
 * last version that was believed: what a doubted one added would make the same removals look few.
 */
export function doubtAbout(
  removals: ReadonlySet<RowKey>,
  held: RowCounts,
  content: ReadonlySet<RowKey>,
  { tables }: ListVersion,
): string | undefined {
  const removed = countRows(removals);
  const doubted = LIST_TABLES.filter(
    (table) =>
      removed[table] > 0 &&
      (content.size === 0 || !tables.includes(table) || isMassRemoval(removed[table], held[table])),
  );
  const nouns = { grants: 'grants', memberships: 'memberships', nesting: 'groups in groups' };
  const parts = doubted.map(
    (table) => `${removed[table]} of ${Math.max(held[table], removed[table])} ${nouns[table]}`,
  );
  return parts.length > 0 ? listed(parts, 'and') : undefined;
}
