import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { counted } from '@whocould/domain';
import { Ingestor } from '@whocould/ingest';
import { BackgroundProjector, lagsOf, type Rebuilt, ViewWatch } from '@whocould/projection';
import { Runtime } from './core.module';
import { Metrics } from './operations/metrics';
import { Readiness } from './operations/readiness';

/** The server's side of the projector's thread: wakes it, passes on its progress, and watches its health. */
@Injectable()
export class ProjectionService
  implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown
{
  private readonly projector: BackgroundProjector;
  private readonly failing = new Set<string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly watch: ViewWatch,
    ingestor: Ingestor,
    metrics: Metrics,
    readiness: Readiness,
  ) {
    this.projector = new BackgroundProjector(runtime.settings, {
      advanced: (tenant, position) => {
        this.failing.delete(tenant);
        watch.announce(tenant, position);
      },
      failed: (tenant, failure) => {
        if (tenant !== undefined) this.failing.add(tenant);
        runtime.logger.error({ tenant, failure }, 'projection failed, and will be tried again');
      },
    });
    ingestor.onAppend((tenant, { accepted, position }) => {
      if (accepted === 0) return;
      watch.expect(tenant, position);
      this.projector.wake(tenant);
    });
    metrics.gauge(
      'projection_lag_events',
      'Events in the log that the views do not reflect yet',
      async () => [...(await lagsOf(runtime.store)).values()].reduce((sum, lag) => sum + lag, 0),
    );
    readiness.add('projector', () => this.trouble());
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.projector.rebuild(tenant);
  }

  onApplicationBootstrap(): void {
    this.projector.start();
  }

  /** Before the listener closes, which would otherwise sit out every waiting request. */
  onModuleDestroy(): void {
    this.watch.releaseAll();
  }

  async onApplicationShutdown(): Promise<void> {
    if (await this.projector.stop()) return;
    this.runtime.logger.warn('a batch was cut off, and will be done at the next start');
  }

  private async trouble(): Promise<string | undefined> {
    if (!this.projector.isRunning) return 'it is not running';
    const lags = await lagsOf(this.runtime.store);
    // Another instance may have got past what failed here.
    if ([...this.failing].some((tenant) => lags.has(tenant)))
      return 'it is failing; the log has the cause';
    const { maxLag } = this.runtime.settings;
    return [...lags.values()].some((lag) => lag > maxLag)
      ? `it is more than ${counted(maxLag, 'event')} behind`
      : undefined;
  }
}
