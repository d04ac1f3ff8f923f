import { getOrAdd, LedgerError, type Position } from '@whocould/domain';
import type { ViewStore } from '@whocould/storage';

const POLL_MS = 40;
const MAX_WAITERS = 10_000;

interface Waiter {
  readonly position: Position;
  readonly settle: (reached: boolean) => void;
}

/**
 * Waits for a tenant's views to reach a position. This process's projector announces its progress;
 * that of any other is found by polling, once for each tenant however many are waiting.
 */
export class ViewWatch {
  private readonly waiters = new Map<string, Set<Waiter>>();
  private readonly polls = new Map<string, NodeJS.Timeout>();
  private count = 0;

  constructor(private readonly views: ViewStore) {}

  /** Whether the position was reached in time. */
  until(tenant: string, position: Position, timeoutMs: number): Promise<boolean> {
    if (this.count >= MAX_WAITERS) {
      throw new LedgerError('views-behind', `${MAX_WAITERS} requests are waiting for the views.`);
    }
    return new Promise((resolve) => {
      const waiters = getOrAdd(this.waiters, tenant, () => new Set<Waiter>());
      const settle = (reached: boolean): void => {
        clearTimeout(timer);
        waiters.delete(waiter);
        this.count--;
        if (waiters.size === 0) this.forget(tenant);
        resolve(reached);
      };
      const waiter = { position, settle };
      const timer = setTimeout(settle, timeoutMs, false);
      waiters.add(waiter);
      this.count++;
      getOrAdd(this.polls, tenant, () => setInterval(() => this.poll(tenant), POLL_MS));
    });
  }

  announce(tenant: string, position: Position): void {
    for (const waiter of this.waiters.get(tenant) ?? []) {
      if (waiter.position <= position) waiter.settle(true);
    }
  }

  /** Ends every wait, so that a shutdown need not sit them out. */
  releaseAll(): void {
    for (const waiters of this.waiters.values()) for (const { settle } of waiters) settle(false);
  }

  private poll(tenant: string): void {
    this.views.position(tenant).then(
      (position) => this.announce(tenant, position),
      // The next poll tries again, and the waiters' deadlines report a store that stays away.
      () => undefined,
    );
  }

  private forget(tenant: string): void {
    clearInterval(this.polls.get(tenant));
    this.polls.delete(tenant);
    this.waiters.delete(tenant);
  }
}
