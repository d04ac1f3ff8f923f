import { type AliasedRawBuilder, type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import { type Columns, type Dialect, tuplesTable } from './dialect';
import type { Tables } from './tables';

type Joined<Given> = Tables & { given: Given };

/**
 * Runs the lookup `seek` on a table once for each tuple, which it sees as `given`. The join order is forced,
 * because a planner that believes the table to be small would scan it for each tuple.
 */
export function seekEach<Given, Table extends keyof Tables, Row>(
  dialect: Dialect,
  source: { tuples: readonly unknown[]; columns: Columns<Given>; table: Table; index?: string },
  seek: (
    from: SelectQueryBuilder<Joined<Given>, Table | 'given', object>,
  ) => SelectQueryBuilder<Joined<Given>, Table | 'given', Row>,
): SelectQueryBuilder<Joined<Given>, Table | 'given', Row> {
  const tuples = dialect.db.selectFrom(tuplesTable(dialect, source.tuples, source.columns));
  const table = sql.table(source.table).as(source.table);
  if (dialect.name === 'sqlite') {
    const joined = source.index ? indexedBy(dialect, source.table, source.index) : table;
    return seek(tuples.crossJoin(joined) as never);
  }
  const found = seek(dialect.db.selectFrom(table)).modifyEnd(sql`offset 0`);
  return tuples.crossJoinLateral(found.as('found')).selectAll('found') as never;
}

/** A table that SQLite must read through an index. Without statistics, it would prefer the primary key. */
export function indexedBy<Table extends keyof Tables>(
  { name }: Dialect,
  table: Table,
  index: string,
): AliasedRawBuilder<Tables[Table], Table> {
  const hinted = sql`(select * from ${sql.table(table)} indexed by ${sql.id(index)})`;
  return ((name === 'sqlite' ? hinted : sql.table(table)) as RawBuilder<Tables[Table]>).as(table);
}
