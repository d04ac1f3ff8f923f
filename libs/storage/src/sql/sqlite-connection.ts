import { DatabaseSync, type DatabaseSyncInstance } from '@photostructure/sqlite';
import { LRUCache } from 'lru-cache';
import type { Session } from './database';
import { SQLITE } from './dialect';

type Prepared = ReturnType<DatabaseSyncInstance['prepare']>;
type Select = (values: unknown[]) => unknown[];

const MAX_PREPARED = 256;

/** SQLite answers at once. The promises are for the sake of the interface shared with PostgreSQL. */
export class SqliteConnection implements Session {
  readonly dialect = SQLITE;
  private readonly native: DatabaseSyncInstance;
  private readonly statements = new LRUCache<string, Prepared>({ max: MAX_PREPARED });
  private readonly selects = new LRUCache<string, Select>({ max: MAX_PREPARED });

  constructor(path: string) {
    this.native = new DatabaseSync(path);
  }

  get inTransaction(): boolean {
    return this.native.isTransaction;
  }

  all(sql: string, values: unknown[]): Promise<unknown[]> {
    let select = this.selects.get(sql);
    if (!select) this.selects.set(sql, (select = this.prepareSelect(sql)));
    return Promise.resolve(select(values));
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    // `all` runs the statement to its end, which `get` does not, so no read lock lingers.
    return Promise.resolve(this.prepared(sql).all(...values)[0]);
  }

  run(sql: string, values: unknown[]): Promise<void> {
    this.runNow(sql, values);
    return Promise.resolve();
  }

  runNow(sql: string, values: unknown[] = []): void {
    this.prepared(sql).run(...values);
  }

  configure(pragmas: string): void {
    this.native.exec(pragmas);
  }

  close(): void {
    this.native.close();
  }

  private prepared(sql: string): Prepared {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.native.prepare(sql)));
    return statement;
  }

  /** Rows cross into JavaScript about four times faster as one JSON text than value by value. */
  private prepareSelect(sql: string): Select {
    const names = this.native
      .prepare(sql)
      .columns()
      .map(({ name }) => name);
    const pairs = names.map((name) => `'${name}', "${name}"`).join(', ');
    const packed = this.native.prepare(
      `select json_group_array(json_object(${pairs})) as rows from (${sql})`,
    );
    return (values) => JSON.parse((packed.all(...values)[0] as { rows: string }).rows) as unknown[];
  }
}
