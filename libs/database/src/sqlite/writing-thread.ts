import { Worker } from 'node:worker_threads';
import type { Order, OrderTaker, Reply } from './sqlite-orders';

/**
 * A writing connection on a thread of its own. Waiting for the disk then holds up no request, and
 * a bulk import uses two cores.
 */
export class WritingThread implements OrderTaker {
  private worker: Worker | undefined;
  private readonly unsent: Order[] = [];
  private readonly waiting: ((reply: Reply) => void)[] = [];

  constructor(private readonly path: string) {}

  take(order: Order): Reply | Promise<Reply> {
    if (order.verb === 'begin') this.worker ??= this.start();
    if (!this.worker) return order.verb === 'rollback' ? {} : lost('it is not running');
    const reply = new Promise<Reply>((resolve) => this.waiting.push(resolve));
    this.unsent.push(order);
    // Waking the thread costs more than a small order, so those wait for whatever follows at once.
    if (isLarge(order)) this.send();
    else if (this.unsent.length === 1) process.nextTick(() => this.send());
    return reply;
  }

  private send(): void {
    if (this.unsent.length > 0) this.worker?.postMessage(this.unsent.splice(0));
  }

  private start(): Worker {
    let cause = 'it ended';
    return new Worker(require.resolve('./sqlite-writer.thread'), { workerData: this.path })
      .on('message', (replies: Reply[]) => {
        for (const reply of replies) this.waiting.shift()?.(reply);
      })
      .on('error', (error) => (cause = error.message))
      .on('exit', () => {
        this.worker = undefined;
        this.unsent.length = 0;
        for (const settle of this.waiting.splice(0)) settle(lost(cause));
      });
  }
}

function isLarge({ values }: Order): boolean {
  const isLong = (value: unknown): boolean => typeof value === 'string' && value.length > 2000;
  return values.length > 100 || values.some(isLong);
}

function lost(cause: string): Reply {
  return { failure: { message: `The writing thread is lost: ${cause}`, errcode: 0 } };
}
