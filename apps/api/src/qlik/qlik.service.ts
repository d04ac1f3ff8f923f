import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { DEFAULT_TENANT, InjectSettings, type Settings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { QlikSync, QlikSyncFactory, type Round } from '@whocould/qlik';
import type { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { Metrics } from '../operations/metrics';

/** `qlik sync` may have filled a tenant of another name, and one history must not be split over two. */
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

/** Follows a Qlik tenant while the server runs, where one is set. */
@Injectable()
export class QlikService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sync: QlikSync | undefined;
  private readonly stopping = new AbortController();
  private following: Promise<void> | undefined;
  private failures = 0;

  constructor(
    @InjectSettings() settings: Settings,
    @InjectLogger() private readonly logger: Logger,
    syncs: QlikSyncFactory,
    metrics: Metrics,
  ) {
    if (settings.qlikUrl === undefined) return;
    this.sync = syncs.create(settings.qlikTenant ?? DEFAULT_TENANT, settings, this.stopping.signal);
    metrics.gauge(
      'qlik_sync_failures',
      'Rounds of the sync that have failed in a row',
      () => this.failures,
    );
  }

  onApplicationBootstrap(): void {
    this.following = this.sync?.follow({}, (outcome) => this.report(outcome));
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.following;
  }

  private report(outcome: Round | Error): void {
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
