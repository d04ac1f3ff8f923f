import { Injectable } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { MessageIngestService, QuarantineService } from '@whocould/ingest';
import { Store } from '@whocould/storage';
import { QlikSnapshotService } from '../snapshot/qlik-snapshot.service';
import { QlikSync, type SyncDependencies } from './qlik-sync';

@Injectable()
export class QlikSyncFactory implements SyncDependencies {
  constructor(
    readonly store: Store,
    readonly messages: MessageIngestService,
    readonly quarantine: QuarantineService,
    readonly snapshots: QlikSnapshotService,
  ) {}

  /** `settings` name the Qlik tenant and its credential. */
  create(tenant: string, settings: Settings, stop: AbortSignal): QlikSync {
    return new QlikSync(tenant, settings, this, stop);
  }
}
