import { isMassRemoval, formatList } from '@whocould/domain';
import { LIST_TABLES, type ListTable } from '@whocould/events';
import { type RowKey, parseRowKey, tableOf, toUndatedKey } from './list-rows';
import type { ListVersion } from './stored-list';

export type RowCounts = Record<ListTable, number>;

export function countRows(keys: Iterable<RowKey>): RowCounts {
  const counts = { grants: 0, memberships: 0, nesting: 0 };
  for (const key of keys) {
    const table = tableOf(parseRowKey(key));
    if (table) counts[table]++;
  }
  return counts;
}

/** The roles and memberships that a version removes. Expired rows and rows with new dates do not count. */
export function findRemovals(
  before: Iterable<RowKey>,
  content: ReadonlySet<RowKey>,
  { time }: ListVersion,
): Set<RowKey> {
  const absent = [...before].filter((key) => !content.has(key));
  const kept = new Set(absent.length > 0 ? [...content].map(toUndatedKey) : []);
  return new Set(
    absent.filter((key) => {
      const row = parseRowKey(key);
      const hasRunOut = row.until !== undefined && Date.parse(row.until) <= time;
      return tableOf(row) !== undefined && !hasRunOut && !kept.has(toUndatedKey(key));
    }),
  );
}

/**
 * Describes the removals if there are so many that someone must confirm them. `baseline` counts the last
 * trusted version, because rows added by a doubted version would make the same removals look few.
 */
export function describeMassRemoval(
  removals: ReadonlySet<RowKey>,
  baseline: RowCounts,
  content: ReadonlySet<RowKey>,
  { tables }: ListVersion,
): string | undefined {
  const removed = countRows(removals);
  const doubted = LIST_TABLES.filter(
    (table) =>
      removed[table] > 0 &&
      (content.size === 0 ||
        !tables.includes(table) ||
        isMassRemoval(removed[table], baseline[table])),
  );
  const nouns = { grants: 'grants', memberships: 'memberships', nesting: 'groups in groups' };
  const parts = doubted.map(
    (table) => `${removed[table]} of ${Math.max(baseline[table], removed[table])} ${nouns[table]}`,
  );
  return parts.length > 0 ? formatList(parts, 'and') : undefined;
}
