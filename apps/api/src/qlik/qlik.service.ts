import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { MessageIngestor, Quarantine } from '@whocould/ingest';
import { QlikSync, type Round, Snapshots } from '@whocould/qlik';
import { Reader } from '@whocould/queries';
import { DEFAULT_TENANT } from '@whocould/settings';
import { Runtime } from '../core.module';
import { Metrics } from '../operations/metrics';

/** Follows a Qlik tenant while the server runs, where one is set. */
@Injectable()
export class QlikService implements OnApplicationBootstrap, OnModuleDestroy {
  readonly snapshots: Snapshots;
  private readonly sync: QlikSync | undefined;
  private readonly stopping = new AbortController();
  private following: Promise<void> | undefined;
  private failures = 0;

  constructor(
    private readonly runtime: Runtime,
    reader: Reader,
    messages: MessageIngestor,
    quarantine: Quarantine,
    metrics: Metrics,
  ) {
    const { settings, store } = runtime;
    const ledger = { store, reader, messages, quarantine };
    this.snapshots = new Snapshots(ledger);
    if (settings.qlikUrl === undefined) return;
    this.sync = new QlikSync(
      settings.qlikTenant ?? DEFAULT_TENANT,
      settings,
      ledger,
      this.stopping.signal,
    );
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
    const { logger } = this.runtime;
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
