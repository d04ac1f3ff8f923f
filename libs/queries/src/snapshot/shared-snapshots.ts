import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ReadSnapshot } from './read-snapshot';

/** Limits the age of a shared snapshot when a caller never yields to the event loop. */
const MAX_AGE_MS = 5;

/** Opens a snapshot for the duration of `work`. It is undefined until the tenant has been projected. */
type SnapshotOpener = (
  work: (snapshot: ReadSnapshot | undefined) => Promise<void>,
) => Promise<void>;

class SharedSnapshot {
  readonly snapshot: Promise<ReadSnapshot | undefined>;
  readonly expiresAt = performance.now() + MAX_AGE_MS;
  /** Starts at one for the pool's own reference, which is released when sharing stops. */
  refCount = 1;
  private end: (() => void) | undefined;

  constructor(open: SnapshotOpener) {
    const ended = new Promise<void>((resolve) => (this.end = resolve));
    this.snapshot = new Promise((resolve, reject) => {
      open((snapshot) => (resolve(snapshot), ended)).catch(reject);
    });
  }

  release(): void {
    if (--this.refCount === 0) this.end?.();
  }
}

/**
 * Opening a snapshot costs more than a check, so checks that arrive in one turn of the event loop
 * share one. They were all sent before it was taken, so none gets an older answer than it would alone.
 */
export class SharedSnapshots {
  private readonly joinable = new Map<string, SharedSnapshot>();

  constructor(private readonly opener: (tenant: string) => SnapshotOpener) {}

  async use<T>(
    tenant: string,
    work: (snapshot: ReadSnapshot | undefined) => Promise<T> | T,
  ): Promise<T> {
    let shared = this.joinable.get(tenant);
    if (!shared || performance.now() > shared.expiresAt) shared = this.openFor(tenant);
    shared.refCount++;
    try {
      return await work(await shared.snapshot);
    } finally {
      shared.release();
    }
  }

  private openFor(tenant: string): SharedSnapshot {
    this.stopSharing(tenant);
    const shared = new SharedSnapshot(this.opener(tenant));
    this.joinable.set(tenant, shared);
    void nextTurn().then(() => this.joinable.get(tenant) === shared && this.stopSharing(tenant));
    return shared;
  }

  private stopSharing(tenant: string): void {
    this.joinable.get(tenant)?.release();
    this.joinable.delete(tenant);
  }
}
