import { Worker } from 'node:worker_threads';
import type { Connection } from './database';
import type { Order, Reply } from './sqlite-writer.thread';

/**
 * A writing connection on a thread of its own. Waiting for the disk then holds up no request, and
 * a bulk import uses two cores.
 */
export class SqliteWriter implements Connection {
  private worker: Worker | undefined;
  private readonly waiting: ((reply: Reply) => void)[] = [];

  constructor(private readonly path: string) {}

  async begin(): Promise<void> {
    this.worker ??= this.start();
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
    if (this.worker) await this.order('rollback');
  }

  async close(): Promise<void> {
    // Whatever could not be folded into the file stays safe in its WAL.
    if (this.worker) await this.order('close').catch(() => undefined);
  }

  private start(): Worker {
    let cause = 'it ended';
    return new Worker(require.resolve('./sqlite-writer.thread'), { workerData: this.path })
      .on('message', (reply: Reply) => this.waiting.shift()?.(reply))
      .on('error', (error) => (cause = error.message))
      .on('exit', () => {
        this.worker = undefined;
        for (const settle of this.waiting.splice(0)) settle(lost(cause));
      });
  }

  private async order(verb: Order['verb'], sql = '', values: unknown[] = []): Promise<unknown> {
    const { result, failure } = await new Promise<Reply>((resolve) => {
      if (!this.worker) resolve(lost('it is not running'));
      else {
        this.worker.postMessage({ verb, sql, values } satisfies Order);
        this.waiting.push(resolve);
      }
    });
    if (failure) throw Object.assign(new Error(failure.message), failure);
    return result;
  }
}

function lost(cause: string): Reply {
  return { failure: { message: `The writing thread is lost: ${cause}`, errcode: 0 } };
}
