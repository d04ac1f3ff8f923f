import { setTimeout as sleep } from 'node:timers/promises';

export const MAX_CONCURRENT_REQUESTS = 4;
/** Qlik allows 5,000 requests in five minutes. At 900 a minute, a burst of this size still fits. */
const BURST = 400;

/** Lets a few requests run at once, at a steady rate. */
export class RequestLimiter {
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  private readonly intervalMs: number;
  /** When the next request would be due, had there been no burst. */
  private dueAt = -Infinity;
  private pausedUntil = 0;

  constructor(
    perMinute: number,
    private readonly stop: AbortSignal,
  ) {
    this.intervalMs = 60_000 / perMinute;
  }

  async run<T>(request: () => Promise<T>): Promise<T> {
    if (this.running < MAX_CONCURRENT_REQUESTS) this.running++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      this.dueAt = Math.max(this.dueAt, performance.now()) + this.intervalMs;
      const earliest = this.dueAt - BURST * this.intervalMs;
      for (let waitMs; (waitMs = Math.max(earliest, this.pausedUntil) - performance.now()) > 0;)
        await sleep(waitMs, undefined, { signal: this.stop });
      return await request();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  /** A 429 blocks every request of its tier, so all of them wait. */
  pause(ms: number): void {
    this.pausedUntil = Math.max(this.pausedUntil, performance.now() + ms);
  }
}

/** Works on a few items at once. After a failure it starts no more, and throws once those under way have ended. */
export async function forEachConcurrently<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const rest = items.values();
  const errors: unknown[] = [];
  const runWorker = async (): Promise<void> => {
    for (const item of rest) {
      if (errors.length > 0) return;
      await work(item).catch((error: unknown) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: MAX_CONCURRENT_REQUESTS }, runWorker));
  if (errors.length > 0) throw errors[0];
}
