import { Inject, Injectable } from '@nestjs/common';
import { getOrAdd, LedgerError, type Position } from '@whocould/domain';
import { Store } from '@whocould/storage';
import { ProjectionFailures } from './projection-failures';

const POLL_MS = 40;
const GRACE_MS = 45;
const MAX_WAITERS = 10_000;

interface Waiter {
  readonly position: Position;
  readonly settle: (reached: boolean) => void;
}

/**
 * Waits for a tenant's views to reach a position. The local projector reports its progress. Progress by other
 * processes is found by polling, with one poll per tenant however many requests wait.
 */
@Injectable()
export class ViewWatcherService {
  readonly failures = new ProjectionFailures();
  private readonly waiters = new Map<string, Set<Waiter>>();
  private readonly polls = new Map<string, NodeJS.Timeout>();
  private readonly recent = new Map<string, { position: Position; until: number }>();
  private readonly listeners: (() => void)[] = [];
  private count = 0;
  private released = false;

  constructor(@Inject(Store) private readonly store: Pick<Store, 'views'>) {}

  /** Whether the position was reached in time. */
  until(
    tenant: string,
    position: Position,
    timeoutMs: number,
    signal?: AbortSignal,
  ): Promise<boolean> {
    if (this.released || signal?.aborted) return Promise.resolve(false);
    if (this.count >= MAX_WAITERS) {
      throw new LedgerError('views-behind', `${MAX_WAITERS} requests are waiting for the views.`);
    }
    return new Promise((resolve) => {
      const waiters = getOrAdd(this.waiters, tenant, () => new Set<Waiter>());
      const settle = (reached: boolean): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        waiters.delete(waiter);
        this.count--;
        if (waiters.size === 0) this.stopPolling(tenant);
        resolve(reached);
      };
      const waiter = { position, settle };
      const giveUp = (): void => settle(false);
      const timer = setTimeout(giveUp, timeoutMs);
      signal?.addEventListener('abort', giveUp);
      waiters.add(waiter);
      this.count++;
      getOrAdd(this.polls, tenant, () => setInterval(() => this.poll(tenant), POLL_MS));
    });
  }

  /** Remembers an append for `waitForRecentAppend`. */
  noteAppend(tenant: string, position: Position): void {
    this.recent.set(tenant, { position, until: performance.now() + GRACE_MS });
  }

  /**
   * Waits briefly for the views to include this process's latest append. It is best effort, and usually spares
   * a client without `minPosition` a stale answer right after its own write.
   */
  waitForRecentAppend(tenant: string): Promise<boolean> | undefined {
    const recent = this.recent.get(tenant);
    const remainingMs = recent ? recent.until - performance.now() : 0;
    if (recent && remainingMs > 0) return this.until(tenant, recent.position, remainingMs);
    if (recent) this.recent.delete(tenant);
    return undefined;
  }

  onAdvance(listener: () => void): void {
    this.listeners.push(listener);
  }

  notifyAdvanced(tenant: string, position: Position): void {
    for (const listener of this.listeners) listener();
    this.resolveWaitersUpTo(tenant, position);
  }

  private resolveWaitersUpTo(tenant: string, position: Position): void {
    if (position >= (this.recent.get(tenant)?.position ?? Infinity)) this.recent.delete(tenant);
    for (const waiter of this.waiters.get(tenant) ?? []) {
      if (waiter.position <= position) waiter.settle(true);
    }
  }

  /** Ends every wait at once, so that shutdown is not delayed. */
  releaseAll(): void {
    this.released = true;
    for (const waiters of this.waiters.values()) for (const { settle } of waiters) settle(false);
  }

  private poll(tenant: string): void {
    this.store.views.position(tenant).then(
      (position) => this.resolveWaitersUpTo(tenant, position),
      // The next poll tries again. If the store stays down, the waiters time out.
      () => undefined,
    );
  }

  private stopPolling(tenant: string): void {
    clearInterval(this.polls.get(tenant));
    this.polls.delete(tenant);
    this.waiters.delete(tenant);
  }
}
