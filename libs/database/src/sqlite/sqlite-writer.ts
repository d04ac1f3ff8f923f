import type { Connection } from '../database';
import type { SqlCommand, SqlExecutor } from './sql-executor';
import { type JsonColumns, parseRows } from './sqlite-connection';

/** The `Connection` for writing to a SQLite file, on this thread or on a worker. */
export class SqliteWriter implements Connection {
  constructor(private readonly executor: SqlExecutor) {}

  async begin(): Promise<void> {
    await this.send('begin');
  }

  async all(sql: string, values: unknown[]): Promise<unknown[]> {
    return parseRows((await this.send('all', sql, values)) as JsonColumns);
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    return this.send('first', sql, values);
  }

  run(sql: string, values: unknown[]): Promise<unknown> {
    return this.send('run', sql, values);
  }

  async rollBack(): Promise<void> {
    await this.send('rollback');
  }

  async vacuum(): Promise<void> {
    await this.send('vacuum');
  }

  /** False if another connection still needs the write-ahead log. */
  async emptyWal(): Promise<boolean> {
    const { busy } = (await this.first('pragma wal_checkpoint(truncate)', [])) as { busy: number };
    return busy === 0;
  }

  async close(): Promise<void> {
    // If the final WAL checkpoint fails, the data is still safe in the WAL.
    await this.send('close').catch(() => undefined);
  }

  private async send(verb: SqlCommand['verb'], sql = '', values: unknown[] = []): Promise<unknown> {
    const { result, failure } = await this.executor.execute({ verb, sql, values });
    if (failure) throw Object.assign(new Error(failure.message), failure);
    return result;
  }
}
