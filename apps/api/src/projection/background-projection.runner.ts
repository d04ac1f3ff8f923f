import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { formatCount, LedgerError } from '@whocould/domain';
import {
  findOutdatedTenants,
  measureLags,
  type ProjectionRunner,
  type RebuildResult,
  ViewWatcherService,
} from '@whocould/projection';
import { type AppendReceipt, Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { MetricsService } from '../operations/metrics.service';
import { ReadinessService } from '../operations/readiness.service';
import { UpgradeLog } from '../operations/upgrade-log';
import { BackgroundProjector } from './background-projector';

const CATCH_UP_TIMEOUT_MS = 120_000;
const POLL_INTERVAL_MS = 1000;

/** Manages the projector's worker thread: wakes it, passes on its progress, and watches its health. */
@Injectable()
export class BackgroundProjectionRunner
  implements ProjectionRunner, OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown
{
  private readonly projector: BackgroundProjector;
  private readonly upgrades: UpgradeLog;

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectLogger() private readonly logger: Logger,
    private readonly store: Store,
    private readonly watch: ViewWatcherService,
    metrics: MetricsService,
    readiness: ReadinessService,
  ) {
    this.upgrades = new UpgradeLog(logger);
    this.projector = new BackgroundProjector(settings, {
      advanced: (tenant, position) => watch.notifyAdvanced(tenant, position),
      upgrading: (progress) => this.upgrades.noteViews(progress),
      failed: (tenant, failure) => {
        this.upgrades.noteFailure();
        if (tenant !== undefined) watch.failures.record(tenant, failure);
        logger.error({ tenant, failure }, 'projection failed, and will be tried again');
      },
    });
    metrics.registerGauge(
      'projection_failing_tenants',
      'Tenants whose views have stopped',
      async () => {
        await watch.failures.clearRecovered(store);
        return watch.failures.size;
      },
    );
    metrics.registerGauge(
      'projection_lag_events',
      'Events in the log that the views do not reflect yet',
      async () => [...(await measureLags(store)).values()].reduce((sum, lag) => sum + lag, 0),
    );
    readiness.addProbe('projector', () => this.checkReadiness());
  }

  notifyOfAppend(tenant: string, { accepted, position }: AppendReceipt): void {
    if (accepted === 0) return;
    this.watch.noteAppend(tenant, position);
    this.projector.wake(tenant);
  }

  rebuild(tenant: string): Promise<RebuildResult> {
    return this.projector.rebuild(tenant);
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const [tenant, failure] of await this.watch.failures.findDiverged(this.store)) {
      this.logger.error({ tenant, failure }, 'the views of a tenant cannot be used');
    }
    this.projector.start();
  }

  /** Releases waiting requests first, or closing the HTTP server would wait for each to time out. */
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
    for (
      const deadline = Date.now() + CATCH_UP_TIMEOUT_MS;
      (await store.views.position(tenant)) < head;
    ) {
      await this.watch.failures.assertReached(store, tenant);
      const start = Date.now();
      // A wait that fails well before its timeout means that the server is stopping.
      if (
        !(await this.watch.until(tenant, head, POLL_INTERVAL_MS)) &&
        (start > deadline || Date.now() - start < POLL_INTERVAL_MS / 2)
      ) {
        throw new LedgerError(
          'views-behind',
          'The views are behind the log, and this import is checked against them. Try again.',
        );
      }
    }
    await this.watch.failures.assertReached(store, tenant);
  }

  private async checkReadiness(): Promise<string | undefined> {
    if (!this.projector.isRunning) return 'it is not running';
    const { maxLag } = this.settings;
    // A tenant whose projection has failed reports that in its answers, and must not make the server unready.
    const lags = [...(await measureLags(this.store))].filter(
      ([tenant]) => !this.watch.failures.has(tenant),
    );
    if (lags.length === 0) return undefined;
    const outdated = new Set(await findOutdatedTenants(this.store));
    if (lags.some(([tenant]) => outdated.has(tenant))) return this.upgrades.describe();
    return lags.some(([, lag]) => lag > maxLag)
      ? `it is more than ${formatCount(maxLag, 'event')} behind`
      : undefined;
  }
}
