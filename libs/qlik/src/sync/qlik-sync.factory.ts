import { Injectable } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { MessageIngestService, QuarantineService } from '@whocould/ingest';
import { Store } from '@whocould/storage';
import { SnapshotService } from '@whocould/queries';
import { ProjectionRunner } from '@whocould/projection';
import { QlikSnapshotService } from '../snapshot/qlik-snapshot.service';
import { QlikSync } from './qlik-sync';
import type { SyncDependencies } from './sync-context';

@Injectable()
export class QlikSyncFactory implements SyncDependencies {
  constructor(
    readonly store: Store,
    readonly messages: MessageIngestService,
    readonly quarantine: QuarantineService,
    readonly snapshots: QlikSnapshotService,
    readonly readers: SnapshotService,
    readonly projection: ProjectionRunner,
  ) {}

  /** `settings` name the Qlik tenant and its credential. */
  create(
    tenant: string,
    settings: Settings,
    stop: AbortSignal,
    onProgress?: (text: string) => void,
  ): QlikSync {
    return new QlikSync(tenant, settings, this, stop, onProgress);
  }
}
