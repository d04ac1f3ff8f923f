import { DatabaseSync, type DatabaseSyncInstance } from '@photostructure/sqlite';

type Prepared = ReturnType<DatabaseSyncInstance['prepare']>;

/** A query's result, with each column as the text of a JSON array. */
export type JsonColumns = Readonly<Record<string, string>>;

const MAX_PREPARED = 256;

export function parseRows(columns: JsonColumns): unknown[] {
  const blank: Record<string, unknown> = {};
  for (const name in columns) blank[name] = null;
  let rows: Record<string, unknown>[] | undefined;
  for (const name in blank) {
    const values = JSON.parse(columns[name] as string) as unknown[];
    rows ??= values.map(() => ({ ...blank }));
    for (let index = 0; index < values.length; index++) {
      if (values[index] !== null) (rows[index] as Record<string, unknown>)[name] = values[index];
    }
  }
  return rows ?? [];
}

/** A connection that keeps its prepared statements. Every call blocks its thread. */
export class SqliteConnection {
  private readonly native: DatabaseSyncInstance;
  private readonly statements = new Map<string, Prepared>();
  private readonly jsonStatements = new Map<string, Prepared>();

  constructor(path: string) {
    this.native = new DatabaseSync(path);
  }

  /** Rows cross into JavaScript several times faster as JSON than value by value, and fastest by column. */
  allAsJson(sql: string, values: unknown[]): JsonColumns {
    const statement =
      this.jsonStatements.get(sql) ??
      cacheStatement(this.jsonStatements, sql, this.prepareAsJson(sql));
    return statement.all(...values)[0] as JsonColumns;
  }

  first(sql: string, values: unknown[]): unknown {
    // `all` runs the statement to its end, so that no read lock lingers.
    return this.prepared(sql).all(...values)[0];
  }

  run(sql: string, values: unknown[] = []): void {
    this.prepared(sql).run(...values);
  }

  configure(pragmas: string): void {
    this.native.exec(pragmas);
  }

  /** SQLite has already rolled back after some failures, such as a full disk. */
  rollBack(): void {
    if (this.native.isTransaction) this.run('rollback');
  }

  close(): void {
    this.native.close();
  }

  private prepared(sql: string): Prepared {
    return (
      this.statements.get(sql) ?? cacheStatement(this.statements, sql, this.native.prepare(sql))
    );
  }

  private prepareAsJson(sql: string): Prepared {
    const columns = this.native.prepare(sql).columns();
    const arrays = columns.map(({ name }) => `json_group_array("${name}") as "${name}"`);
    return this.native.prepare(`select ${arrays.join(', ')} from (${sql})`);
  }
}

function cacheStatement(cache: Map<string, Prepared>, sql: string, statement: Prepared): Prepared {
  if (cache.size >= MAX_PREPARED) cache.clear();
  cache.set(sql, statement);
  return statement;
}
