import { DatabaseSync, type DatabaseSyncInstance } from '@photostructure/sqlite';

type Prepared = ReturnType<DatabaseSyncInstance['prepare']>;

const MAX_PREPARED = 256;

/** A connection that keeps its prepared statements. Every call blocks its thread. */
export class SqliteConnection {
  private readonly native: DatabaseSyncInstance;
  private readonly statements = new Map<string, Prepared>();
  private readonly jsonStatements = new Map<string, Prepared>();

  constructor(path: string) {
    this.native = new DatabaseSync(path);
  }

  /** Rows cross into JavaScript several times faster as one JSON text than value by value. */
  allAsJson(sql: string, values: unknown[]): string {
    const statement =
      this.jsonStatements.get(sql) ??
      cacheStatement(this.jsonStatements, sql, this.prepareAsJson(sql));
    return (statement.all(...values)[0] as { rows: string }).rows;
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
    const pairs = columns.map(({ name }) => `'${name}', "${name}"`).join(', ');
    return this.native.prepare(
      `select json_group_array(json_object(${pairs})) as rows from (${sql})`,
    );
  }
}

function cacheStatement(cache: Map<string, Prepared>, sql: string, statement: Prepared): Prepared {
  if (cache.size >= MAX_PREPARED) cache.clear();
  cache.set(sql, statement);
  return statement;
}
