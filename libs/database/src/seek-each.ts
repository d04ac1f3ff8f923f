import { type SelectQueryBuilder, sql } from 'kysely';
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
    // Without statistics, SQLite prefers the primary key to an index on an expression, so that one is named.
    const named =
      source.index &&
      sql`(select * from ${sql.table(source.table)} indexed by ${sql.id(source.index)})`;
    return seek(tuples.crossJoin(named ? named.as(source.table) : table) as never);
  }
  const found = seek(dialect.db.selectFrom(table)).modifyEnd(sql`offset 0`);
  return tuples.crossJoinLateral(found.as('found')).selectAll('found') as never;
}
