import { hasCode, type Position } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { lagsOf } from './lag';
import type { Projector } from './projector';

const SWEEP_MS = 250;
const RETRY_MS = 2000;

export interface LoopListener {
  advanced(tenant: string, position: Position): void;
  /** Without a tenant, the store itself could not be read. */
  failed(tenant: string | undefined, error: unknown): void;
}

/** Keeps every tenant's views up to date, one batch for each tenant in turn. */
export class ProjectionLoop {
  private readonly due = new Set<string>();
  private readonly retryAt = new Map<string | undefined, number>();
  private sweptAt = 0;
  private stopping = false;
  private rouse: (() => void) | undefined;

  constructor(
    private readonly store: Pick<Store, 'log' | 'views'>,
    private readonly projector: Projector,
    private readonly listener: LoopListener,
  ) {}

  /** Saves the wait for the next sweep, which is how other processes' appends are found. */
  wake(tenant: string): void {
    this.due.add(tenant);
    this.rouse?.();
  }

  stop(): void {
    this.stopping = true;
    this.rouse?.();
  }

  async run(): Promise<void> {
    while (!this.stopping) {
      if (performance.now() - this.sweptAt >= SWEEP_MS) {
        await this.attempt(undefined, () => this.sweep());
        this.sweptAt = performance.now();
      }
      const [tenant] = this.due;
      if (tenant !== undefined) {
        this.due.delete(tenant);
        await this.attempt(tenant, () => this.advance(tenant));
      }
      await this.pause();
    }
  }

  private async sweep(): Promise<void> {
    for (const tenant of (await lagsOf(this.store)).keys()) this.due.add(tenant);
  }

  private async advance(tenant: string): Promise<void> {
    const head = await this.store.log.head(tenant);
    if (head === 0) return;
    const position = await this.projector.advance(tenant, head, { yieldToOthers: true });
    this.listener.advanced(tenant, position);
    if (position < head) this.due.add(tenant);
  }

  /** One tenant's failure must not hold up the others. The sweep brings it round again. */
  private async attempt(tenant: string | undefined, work: () => Promise<void>): Promise<void> {
    if (performance.now() < (this.retryAt.get(tenant) ?? 0)) return;
    try {
      await work();
      this.retryAt.delete(tenant);
    } catch (error) {
      // Another instance is projecting this tenant. If it dies, the sweep brings the work here.
      if (hasCode(error, 'store-busy')) return;
      this.retryAt.set(tenant, performance.now() + RETRY_MS);
      this.listener.failed(tenant, error);
    }
  }

  /** Always yields to the event loop, so that messages get in between batches. */
  private pause(): Promise<void> {
    if (this.due.size > 0 || this.stopping) return new Promise((resolve) => setImmediate(resolve));
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, SWEEP_MS);
      this.rouse = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
