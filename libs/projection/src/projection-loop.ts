import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasErrorCode, type Position } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { measureLags } from './lag';
import type { ProjectorService } from './projector.service';

const POLL_INTERVAL_MS = 250;
const RETRY_MS = 2000;
/** A batch gives way to waiting tenants after this long. A shorter turn would be spent mostly on its commit. */
const TURN_MS = 40;
/** A tenant with more events waiting is in no hurry, and pausing for it so often would slow both down. */
const MAX_URGENT_EVENTS = 200;
const LONG_TURN_MS = 3000;

export interface ProjectionLoopListener {
  advanced(tenant: string, position: Position): void;
  /** Without a tenant, the store itself could not be read. */
  failed(tenant: string | undefined, error: unknown): void;
}

/** Keeps every tenant's views up to date, one tenant at a time. A long batch pauses while others wait, and at a stop. */
export class ProjectionLoop {
  private readonly pendingTenants = new Set<string>();
  private readonly retryAt = new Map<string | undefined, number>();
  private lastPollAt = 0;
  private stopping = false;
  private interruptPause: (() => void) | undefined;

  constructor(
    private readonly store: Pick<Store, 'log' | 'views'>,
    private readonly projector: ProjectorService,
    private readonly listener: ProjectionLoopListener,
  ) {}

  /** Schedules a tenant at once. Appends by other processes are found only by the next poll. */
  wake(tenant: string): void {
    this.pendingTenants.add(tenant);
    this.interruptPause?.();
  }

  stop(): void {
    this.stopping = true;
    this.interruptPause?.();
  }

  async run(): Promise<void> {
    while (!this.stopping) {
      await this.pollIfDue();
      const [tenant] = this.pendingTenants;
      if (tenant !== undefined) {
        this.pendingTenants.delete(tenant);
        await this.runWithBackoff(tenant, () => this.advance(tenant));
      }
      await this.pause();
    }
  }

  private async pollIfDue(): Promise<void> {
    if (performance.now() - this.lastPollAt < POLL_INTERVAL_MS) return;
    await this.runWithBackoff(undefined, async () => {
      for (const tenant of (await measureLags(this.store)).keys()) this.pendingTenants.add(tenant);
    });
    this.lastPollAt = performance.now();
  }

  private async mustGiveWay(tenant: string, elapsedMs: number): Promise<boolean> {
    if (elapsedMs < TURN_MS) return false;
    await nextTurn();
    if (this.stopping) return true;
    await this.pollIfDue();
    for (const other of this.pendingTenants) {
      if (other === tenant || this.isBackingOff(other)) continue;
      const lag = (await this.store.log.head(other)) - (await this.store.views.position(other));
      if (lag > 0 && (lag <= MAX_URGENT_EVENTS || elapsedMs > LONG_TURN_MS)) return true;
    }
    return false;
  }

  private isBackingOff(tenant: string | undefined): boolean {
    return performance.now() < (this.retryAt.get(tenant) ?? 0);
  }

  private async advance(tenant: string): Promise<void> {
    const head = await this.store.log.head(tenant);
    if (head === 0) return;
    const beganAt = performance.now();
    const position = await this.projector.advance(tenant, head, {
      failIfLocked: true,
      shouldPause: () => this.mustGiveWay(tenant, performance.now() - beganAt),
    });
    this.listener.advanced(tenant, position);
    if (position >= head) return;
    // To the back of the queue, even if a poll has put it in meanwhile.
    this.pendingTenants.delete(tenant);
    this.pendingTenants.add(tenant);
  }

  /** Reports a failure and backs off, so that one tenant cannot block the others. A later poll retries it. */
  private async runWithBackoff(
    tenant: string | undefined,
    work: () => Promise<void>,
  ): Promise<void> {
    if (this.isBackingOff(tenant)) return;
    try {
      await work();
      this.retryAt.delete(tenant);
    } catch (error) {
      // Another instance is projecting this tenant. If it dies, a later poll picks the work up here.
      if (hasErrorCode(error, 'store-busy')) return;
      this.retryAt.set(tenant, performance.now() + RETRY_MS);
      this.listener.failed(tenant, error);
    }
  }

  /** Always yields to the event loop, so that messages get in between batches. */
  private pause(): Promise<void> {
    if (this.pendingTenants.size > 0 || this.stopping) return nextTurn();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_INTERVAL_MS);
      this.interruptPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
