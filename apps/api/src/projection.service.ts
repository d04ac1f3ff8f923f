import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { counted, LedgerError } from '@whocould/domain';
import { Ingestor } from '@whocould/ingest';
import { BackgroundProjector, lagsOf, type Rebuilt, ViewWatch } from '@whocould/projection';
import { Runtime } from './core.module';
import { Metrics } from './operations/metrics';
import { Readiness } from './operations/readiness';

const CATCH_UP_MS = 120_000;
const LOOK_AGAIN_MS = 1000;

/** The server's side of the projector's thread: wakes it, passes on its progress, and watches its health. */
@Injectable()
export class ProjectionService
  implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown
{
  private readonly projector: BackgroundProjector;

  constructor(
    private readonly runtime: Runtime,
    private readonly watch: ViewWatch,
    ingestor: Ingestor,
    metrics: Metrics,
    readiness: Readiness,
  ) {
    this.projector = new BackgroundProjector(runtime.settings, {
      advanced: (tenant, position) => watch.announce(tenant, position),
      failed: (tenant, failure) => {
        if (tenant !== undefined) watch.failures.record(tenant, failure);
        runtime.logger.error({ tenant, failure }, 'projection failed, and will be tried again');
      },
    });
    ingestor.onAppend((tenant, { accepted, position }) => {
      if (accepted === 0) return;
      watch.expect(tenant, position);
      this.projector.wake(tenant);
    });
    ingestor.useProjector((tenant) => this.catchUp(tenant));
    metrics.gauge('projection_failing_tenants', 'Tenants whose views have stopped', async () => {
      await watch.failures.review(runtime.store);
      return watch.failures.size;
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

  async onApplicationBootstrap(): Promise<void> {
    for (const [tenant, failure] of await this.watch.failures.findDiverged(this.runtime.store)) {
      this.runtime.logger.error({ tenant, failure }, 'the views of a tenant cannot be used');
    }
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

  private async catchUp(tenant: string): Promise<void> {
    const { store } = this.runtime;
    const head = await store.log.head(tenant);
    for (const deadline = Date.now() + CATCH_UP_MS; (await store.views.position(tenant)) < head;) {
      await this.watch.failures.assertReached(store, tenant);
      const start = Date.now();
      // A wait that ends early and in vain means that the server is stopping.
      if (
        !(await this.watch.until(tenant, head, LOOK_AGAIN_MS)) &&
        (start > deadline || Date.now() - start < LOOK_AGAIN_MS / 2)
      ) {
        throw new LedgerError(
          'views-behind',
          'The views are behind the log, and this import is checked against them. Try again.',
        );
      }
    }
    await this.watch.failures.assertReached(store, tenant);
  }

  private async trouble(): Promise<string | undefined> {
    if (!this.projector.isRunning) return 'it is not running';
    const { maxLag } = this.runtime.settings;
    // A tenant whose views have stopped says so in its own answers, and must not take the others down.
    return [...(await lagsOf(this.runtime.store))].some(
      ([tenant, lag]) => lag > maxLag && !this.watch.failures.has(tenant),
    )
      ? `it is more than ${counted(maxLag, 'event')} behind`
      : undefined;
  }
}
