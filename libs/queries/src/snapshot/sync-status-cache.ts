import { readSyncStatus, type Store, type SyncStatus } from '@whocould/storage';

/** Another process may run the sync, so the status is read again this often. */
const TTL_MS = 1000;

export interface SyncReading {
  readonly status: SyncStatus;
  readonly now: number;
}

/** Spares each check a read of the sync's status. */
export class SyncStatusCache {
  private cached: { status: SyncStatus | undefined; readAt: number } | undefined;

  constructor(
    private readonly store: Pick<Store, 'properties' | 'clock'>,
    private readonly tenant: string,
  ) {}

  async read(): Promise<SyncReading | undefined> {
    const now = this.store.clock();
    let { cached } = this;
    if (!cached || Math.abs(now - cached.readAt) >= TTL_MS)
      this.cached = cached = {
        status: await readSyncStatus(this.store.properties, this.tenant),
        readAt: now,
      };
    return cached.status && { status: cached.status, now };
  }

  clear(): void {
    this.cached = undefined;
  }
}
