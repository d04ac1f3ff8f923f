import type { Settings } from '@whocould/config';
import type { MessageIngestService, QuarantineService } from '@whocould/ingest';
import type { ProjectionRunner } from '@whocould/projection';
import type { SnapshotService } from '@whocould/queries';
import type { Store, SyncPart } from '@whocould/storage';
import type { QlikSnapshotResult, QlikSnapshotService } from '../snapshot/qlik-snapshot.service';
import type { QlikClient } from './qlik-client';
import type { SyncState } from './sync-state';

export const SYNC_SENDER = 'qlik-sync';
/** No part of the sync counts as overdue sooner than this. */
export const MIN_STALE_MS = 60 * 60_000;

export interface SyncDependencies {
  readonly store: Store;
  readonly messages: MessageIngestService;
  readonly quarantine: QuarantineService;
  readonly snapshots: QlikSnapshotService;
  readonly readers: SnapshotService;
  readonly projection: ProjectionRunner;
}

/** What every round of one tenant's sync works with. */
export interface SyncContext {
  readonly tenant: string;
  readonly settings: Settings;
  readonly services: SyncDependencies;
  readonly client: QlikClient;
  readonly state: SyncState;
  readonly stop: AbortSignal;
  readonly onProgress: (text: string) => void;
}

export interface SyncRoundResult {
  accepted: number;
  duplicates: number;
  ignored: number;
  quarantined: number;
  readTo: string;
  warnings: string[];
  snapshot?: QlikSnapshotResult;
  /** The parts that failed, if any did. */
  failed?: SyncPart[];
}
