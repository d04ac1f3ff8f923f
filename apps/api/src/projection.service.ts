import { BackgroundProjector, type Rebuilt, ViewWatch } from '@whocould/projection';
import type { Store, StoreSettings } from '@whocould/storage';
import type { Logger } from 'pino';

/** The server's side of the projector's thread: what it has reached, and whether it is well. */
export class ProjectionService {
  readonly watch: ViewWatch;
  private readonly projector: BackgroundProjector;
  private readonly failing = new Set<string>();

  constructor(store: Store, settings: StoreSettings, logger: Logger) {
    this.watch = new ViewWatch(store.views);
    this.projector = new BackgroundProjector(settings, {
      advanced: (tenant, position) => {
        this.failing.delete(tenant);
        this.watch.announce(tenant, position);
      },
      failed: (tenant, failure) => {
        if (tenant !== undefined) this.failing.add(tenant);
        logger.error({ tenant, failure }, 'projection failed, and will be tried again');
      },
    });
  }

  get isHealthy(): boolean {
    return this.projector.isRunning && this.failing.size === 0;
  }

  start(): void {
    this.projector.start();
  }

  wake(tenant: string): void {
    this.projector.wake(tenant);
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.projector.rebuild(tenant);
  }

  stop(): Promise<boolean> {
    this.watch.releaseAll();
    return this.projector.stop();
  }
}
