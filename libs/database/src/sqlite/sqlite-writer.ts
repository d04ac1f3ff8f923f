import type { Connection } from '../database';
import type { Order, OrderTaker } from './sqlite-orders';

/** A file's writing connection, on whichever thread it is. */
export class SqliteWriter implements Connection {
  constructor(private readonly taker: OrderTaker) {}

  async begin(): Promise<void> {
    await this.order('begin');
  }

  async all(sql: string, values: unknown[]): Promise<unknown[]> {
    return JSON.parse((await this.order('all', sql, values)) as string) as unknown[];
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    return this.order('first', sql, values);
  }

  run(sql: string, values: unknown[]): Promise<unknown> {
    return this.order('run', sql, values);
  }

  async rollBack(): Promise<void> {
    await this.order('rollback');
  }

  async close(): Promise<void> {
    // Whatever could not be folded into the file stays safe in its WAL.
    await this.order('close').catch(() => undefined);
  }

  private async order(verb: Order['verb'], sql = '', values: unknown[] = []): Promise<unknown> {
    const { result, failure } = await this.taker.take({ verb, sql, values });
    if (failure) throw Object.assign(new Error(failure.message), failure);
    return result;
  }
}
