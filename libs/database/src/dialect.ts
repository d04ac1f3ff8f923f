import {
  type AliasedRawBuilder,
  DummyDriver,
  type Expression,
  isExpression,
  Kysely,
  type LimitNode,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type RawBuilder,
  sql,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from 'kysely';
import type { Tables } from './tables';

export type ColumnType = 'bigint' | 'text';
export type Columns<Row> = { readonly [Name in keyof Row]: ColumnType };

/**
 * The differences between SQLite and PostgreSQL. Lists are passed as one JSON parameter, so one prepared
 * statement serves any length, and many rows cost one call into the database.
 */
export interface Dialect {
  readonly name: 'sqlite' | 'postgres';
  /** Builds and compiles queries. It has no connection, so nothing can bypass a transaction. */
  readonly db: Kysely<Tables>;
  /** Whether a column's value is in a list, or among the results of a query. */
  isIn(column: string, keys: readonly number[] | Expression<unknown>): RawBuilder<boolean>;
  /** Selects from a list of tuples, whose items are in the order of the columns. */
  select(tuples: readonly unknown[], columns: Record<string, ColumnType>): RawBuilder<unknown>;
}

/** A list of tuples as a table named `given`. */
export function tuplesTable<Row>(
  dialect: Dialect,
  tuples: readonly unknown[],
  columns: Columns<Row>,
): AliasedRawBuilder<Row, 'given'> {
  return sql<Row>`(${dialect.select(tuples, columns)})`.as('given');
}

/** SQLite compiles a statement anew for each run if its limit is a bare parameter. */
class SqliteCompiler extends SqliteQueryCompiler {
  protected override visitLimit({ limit }: LimitNode): void {
    this.append('limit cast(');
    this.visitNode(limit);
    this.append(' as integer)');
  }
}

export const SQLITE: Dialect = {
  name: 'sqlite',
  db: new Kysely({
    dialect: {
      createAdapter: () => new SqliteAdapter(),
      createDriver: () => new DummyDriver(),
      createIntrospector: (db) => new SqliteIntrospector(db),
      createQueryCompiler: () => new SqliteCompiler(),
    },
  }),
  isIn(column, keys) {
    const source = isExpression(keys) ? keys : sql`(select value from json_each(${keys}))`;
    return sql`${sql.ref(column)} in ${source}`;
  },
  select(tuples, columns) {
    const items = Object.keys(columns).map((name, index) => `value->>'$[${index}]' as "${name}"`);
    return sql`select ${sql.raw(items.join(', '))} from jsonb_each(${tuples})`;
  },
};

export const POSTGRES: Dialect = {
  name: 'postgres',
  db: new Kysely({
    dialect: {
      createAdapter: () => new PostgresAdapter(),
      createDriver: () => new DummyDriver(),
      createIntrospector: (db) => new PostgresIntrospector(db),
      createQueryCompiler: () => new PostgresQueryCompiler(),
    },
  }),
  // The planner always uses an index for `= any(array)`. For a join, that depends on the statistics.
  isIn(column, keys) {
    const source = isExpression(keys)
      ? keys
      : sql`(select value::bigint from jsonb_array_elements(${keys}::jsonb))`;
    return sql`${sql.ref(column)} = any(array${source})`;
  },
  select(tuples, columns) {
    const items = Object.entries(columns).map(
      ([name, type], index) => `(value->>${index})::${type} as "${name}"`,
    );
    return sql`select ${sql.raw(items.join(', '))} from jsonb_array_elements(${tuples}::jsonb)`;
  },
};
