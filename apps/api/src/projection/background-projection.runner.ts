import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { counted, LedgerError } from '@whocould/domain';
import { lagsOf, type ProjectionRunner, type Rebuilt, ViewWatch } from '@whocould/projection';
import { type Receipt, Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { Metrics } from '../operations/metrics';
import { Readiness } from '../operations/readiness';
import { BackgroundProjector } from './background-projector';

const CATCH_UP_MS = 120_000;
const LOOK_AGAIN_MS = 1000;

/** The server's side of the projector's thread: wakes it, passes on its progress, and watches its health. */
@Injectable()
export class BackgroundProjectionRunner
  implements ProjectionRunner, OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown
{
  private readonly projector: BackgroundProjector;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectLogger() private readonly logger: Logger,
    private readonly store: Store,
    private readonly watch: ViewWatch,
    metrics: Metrics,
    readiness: Readiness,
  ) {
    this.projector = new BackgroundProjector(settings, {
      advanced: (tenant, position) => watch.announce(tenant, position),
      failed: (tenant, failure) => {
        if (tenant !== undefined) watch.failures.record(tenant, failure);
        logger.error({ tenant, failure }, 'projection failed, and will be tried again');
      },
    });
    metrics.gauge('projection_failing_tenants', 'Tenants whose views have stopped', async () => {
      await watch.failures.review(store);
      return watch.failures.size;
    });
    metrics.gauge(
      'projection_lag_events',
      'Events in the log that the views do not reflect yet',
      async () => [...(await lagsOf(store)).values()].reduce((sum, lag) => sum + lag, 0),
    );
    readiness.add('projector', () => this.trouble());
  }

  notifyOfAppend(tenant: string, { accepted, position }: Receipt): void {
    if (accepted === 0) return;
    this.watch.expect(tenant, position);
    this.projector.wake(tenant);
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.projector.rebuild(tenant);
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const [tenant, failure] of await this.watch.failures.findDiverged(this.store)) {
      this.logger.error({ tenant, failure }, 'the views of a tenant cannot be used');
    }
    this.projector.start();
  }

  /** Before the listener closes, which would otherwise sit out every waiting request. */
  onModuleDestroy(): void {
    this.watch.releaseAll();
  }

  async onApplicationShutdown(): Promise<void> {
    if (await this.projector.stop()) return;
    this.logger.warn('a batch was cut off, and will be done at the next start');
  }

  async catchUp(tenant: string): Promise<void> {
    const { store } = this;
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
    const { maxLag } = this.settings;
    // A tenant whose views have stopped says so in its own answers, and must not take the others down.
    return [...(await lagsOf(this.store))].some(
      ([tenant, lag]) => lag > maxLag && !this.watch.failures.has(tenant),
    )
      ? `it is more than ${counted(maxLag, 'event')} behind`
      : undefined;
  }
}
