import { Worker } from 'node:worker_threads';
import type { SqlCommand, SqlExecutor, SqlReply } from './sql-executor';

/**
 * Runs the write connection on a worker thread, so that waiting for the disk blocks no request and a bulk
 * import uses two cores.
 */
export class WorkerSqlExecutor implements SqlExecutor {
  private worker: Worker | undefined;
  private readonly unsent: SqlCommand[] = [];
  private readonly waiting: ((reply: SqlReply) => void)[] = [];

  constructor(private readonly path: string) {}

  execute(command: SqlCommand): SqlReply | Promise<SqlReply> {
    if (command.verb === 'begin') this.worker ??= this.start();
    if (!this.worker)
      return command.verb === 'rollback' ? {} : workerLostReply('it is not running');
    const reply = new Promise<SqlReply>((resolve) => this.waiting.push(resolve));
    this.unsent.push(command);
    // A message to the worker costs more than a small command, so small ones are batched until the next tick.
    if (isLarge(command)) this.send();
    else if (this.unsent.length === 1) process.nextTick(() => this.send());
    return reply;
  }

  private send(): void {
    if (this.unsent.length > 0) this.worker?.postMessage(this.unsent.splice(0));
  }

  private start(): Worker {
    let cause = 'it ended';
    return new Worker(require.resolve('./sqlite-writer.thread'), { workerData: this.path })
      .on('message', (replies: SqlReply[]) => {
        for (const reply of replies) this.waiting.shift()?.(reply);
      })
      .on('error', (error) => (cause = error.message))
      .on('exit', () => {
        this.worker = undefined;
        this.unsent.length = 0;
        for (const settle of this.waiting.splice(0)) settle(workerLostReply(cause));
      });
  }
}

function isLarge({ values }: SqlCommand): boolean {
  const isLong = (value: unknown): boolean => typeof value === 'string' && value.length > 2000;
  return values.length > 100 || values.some(isLong);
}

function workerLostReply(cause: string): SqlReply {
  return { failure: { message: `The writing thread is lost: ${cause}`, errcode: 0 } };
}
