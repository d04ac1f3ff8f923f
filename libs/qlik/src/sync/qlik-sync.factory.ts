import { Injectable } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { MessageIngestor, Quarantine } from '@whocould/ingest';
import { Store } from '@whocould/storage';
import { Snapshots } from '../snapshot/snapshots';
import { QlikSync, type SyncServices } from './qlik-sync';

@Injectable()
export class QlikSyncFactory implements SyncServices {
  constructor(
    readonly store: Store,
    readonly messages: MessageIngestor,
    readonly quarantine: Quarantine,
    readonly snapshots: Snapshots,
  ) {}

  /** `settings` name the Qlik tenant and its credential. */
  create(tenant: string, settings: Settings, stop: AbortSignal): QlikSync {
    return new QlikSync(tenant, settings, this, stop);
  }
}
