import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { DEFAULT_TENANT, InjectSettings, type Settings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { QlikSync, QlikSyncFactory, type SyncRoundResult } from '@whocould/qlik';
import type { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { MetricsService } from '../operations/metrics.service';

/**
 * Requires a tenant name if the ledger has only other tenants than the default one. `qlik sync` may have
 * filled one of those, and its history must not be split over two.
 */
export async function assertSyncHasTenant(
  { qlikUrl, qlikTenant }: Settings,
  { log }: Store,
): Promise<void> {
  if (qlikUrl === undefined || qlikTenant !== undefined) return;
  const tenants = await log.heads();
  if (tenants.length === 0 || tenants.some(({ name }) => name === DEFAULT_TENANT)) return;
  throw new LedgerError(
    'invalid-settings',
    "Name the ledger's tenant for Qlik with WHOCOULD_QLIK_TENANT.",
  );
}

/** Keeps syncing with a Qlik tenant while the server runs, if one is configured. */
@Injectable()
export class QlikService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sync: QlikSync | undefined;
  private readonly stopping = new AbortController();
  private syncLoop: Promise<void> | undefined;
  private failures = 0;

  constructor(
    @InjectSettings() settings: Settings,
    @InjectLogger() private readonly logger: Logger,
    syncs: QlikSyncFactory,
    metrics: MetricsService,
  ) {
    if (settings.qlikUrl === undefined) return;
    this.sync = syncs.create(settings.qlikTenant ?? DEFAULT_TENANT, settings, this.stopping.signal);
    metrics.registerGauge(
      'qlik_sync_failures',
      'Rounds of the sync that have failed in a row',
      () => this.failures,
    );
  }

  onApplicationBootstrap(): void {
    this.syncLoop = this.sync?.follow({}, (outcome) => this.logSyncResult(outcome));
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.syncLoop;
  }

  private logSyncResult(outcome: SyncRoundResult | Error): void {
    const { logger } = this;
    if (outcome instanceof Error) {
      this.failures++;
      logger.error({ cause: outcome.message }, 'the Qlik sync failed, and will be tried again');
      return;
    }
    this.failures = 0;
    const { accepted, quarantined, snapshot } = outcome;
    const warnings = [...outcome.warnings, ...(snapshot?.warnings ?? [])];
    const level =
      warnings.length + quarantined > 0 ? 'warn' : accepted > 0 || snapshot ? 'info' : 'debug';
    logger[level](
      { accepted, quarantined, differences: snapshot?.differences, warnings },
      'synced with Qlik',
    );
  }
}
