import { hasErrorCode, type Position } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { measureLags } from './lag';
import type { ProjectorService } from './projector.service';

const POLL_INTERVAL_MS = 250;
const RETRY_MS = 2000;

export interface ProjectionLoopListener {
  advanced(tenant: string, position: Position): void;
  /** Without a tenant, the store itself could not be read. */
  failed(tenant: string | undefined, error: unknown): void;
}

/** Keeps every tenant's views up to date, one batch for each tenant in turn. */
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
      if (performance.now() - this.lastPollAt >= POLL_INTERVAL_MS) {
        await this.runWithBackoff(undefined, () => this.pollForLag());
        this.lastPollAt = performance.now();
      }
      const [tenant] = this.pendingTenants;
      if (tenant !== undefined) {
        this.pendingTenants.delete(tenant);
        await this.runWithBackoff(tenant, () => this.advance(tenant));
      }
      await this.pause();
    }
  }

  private async pollForLag(): Promise<void> {
    for (const tenant of (await measureLags(this.store)).keys()) this.pendingTenants.add(tenant);
  }

  private async advance(tenant: string): Promise<void> {
    const head = await this.store.log.head(tenant);
    if (head === 0) return;
    const position = await this.projector.advance(tenant, head, { failIfLocked: true });
    this.listener.advanced(tenant, position);
    if (position < head) this.pendingTenants.add(tenant);
  }

  /** Reports a failure and backs off, so that one tenant cannot block the others. A later poll retries it. */
  private async runWithBackoff(
    tenant: string | undefined,
    work: () => Promise<void>,
  ): Promise<void> {
    if (performance.now() < (this.retryAt.get(tenant) ?? 0)) return;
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
    if (this.pendingTenants.size > 0 || this.stopping)
      return new Promise((resolve) => setImmediate(resolve));
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_INTERVAL_MS);
      this.interruptPause = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
