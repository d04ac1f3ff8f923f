import { LedgerError, type Period, quote, type ValidTime } from '@whocould/domain';
import type { SnapshotService } from '@whocould/queries';
import {
  type Store,
  type SyncPart,
  type SyncPartStatus,
  updateSyncStatus,
} from '@whocould/storage';

/** How far a tenant's sync has come. */
export interface SyncProgress {
  readonly origin: string;
  readonly readFrom?: ValidTime;
  readonly readTo?: ValidTime;
  /** The types of event that have been read up to `readTo`. */
  readonly types?: readonly string[];
  /** The days of the archive that were asked for. Those before `next` have been read. */
  readonly archive?: Period & { readonly next: ValidTime };
  readonly usage?: Period;
  /** Recording was off until then, so earlier use is not read. */
  readonly usageOffAt?: ValidTime;
  readonly snapshotAt?: ValidTime;
  readonly snapshotFailedAt?: number;
  /** One instance has claimed the current round until this time. */
  readonly claimedUntil?: number;
}

/** Keeps a sync's cursors, and the status that answers draw their caveats from. */
export class SyncState {
  constructor(
    private readonly store: Store,
    private readonly readers: SnapshotService,
    private readonly tenant: string,
    private readonly origin: string,
  ) {}

  async read(): Promise<SyncProgress> {
    return this.parse(await this.store.properties.get(this.name));
  }

  async update(change: (old: SyncProgress) => Partial<SyncProgress>): Promise<SyncProgress> {
    return this.parse(
      await this.store.properties.update(this.name, (text) => {
        const old = this.parse(text);
        return JSON.stringify({ ...old, ...change(old) });
      }),
    );
  }

  /** Changes only the fields that `status` has. */
  async report(
    part: SyncPart,
    status: SyncPartStatus,
    more?: { usageRead: Period | undefined },
  ): Promise<void> {
    await updateSyncStatus(this.store.properties, this.tenant, (old) => ({
      ...old,
      ...more,
      system: 'Qlik',
      [part]: { ...old[part], ...status },
    }));
    this.readers.forgetSyncStatus(this.tenant);
  }

  private get name(): string {
    return `qlik ${this.tenant}`;
  }

  private parse(text: string | undefined): SyncProgress {
    const { origin } = this;
    const stored = text === undefined ? { origin } : (JSON.parse(text) as SyncProgress);
    if (stored.origin === origin || stored.readTo === undefined) return { ...stored, origin };
    throw new LedgerError(
      'invalid-settings',
      `The tenant ${quote(this.tenant)} follows ${stored.origin}. Give another Qlik tenant a tenant of its own.`,
    );
  }
}
