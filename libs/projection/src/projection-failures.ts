import { LedgerError, quote } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { type SerializedError, serializeError } from './serialized-error';
import { assertViewsMatchLog } from './fingerprint';

/** Tracks the tenants whose projection has failed in this process, so that stale views are not served. */
export class ProjectionFailures {
  private readonly failures = new Map<string, SerializedError>();

  get size(): number {
    return this.failures.size;
  }

  has(tenant: string): boolean {
    return this.failures.has(tenant);
  }

  record(tenant: string, failure: SerializedError): void {
    this.failures.set(tenant, failure);
  }

  /** Checks every tenant's views against its log before the first query. Returns the failures. */
  async findDiverged(store: Pick<Store, 'log' | 'views'>): Promise<[string, SerializedError][]> {
    for (const { name } of await store.views.positions()) {
      await assertViewsMatchLog(store, [name]).catch((error: unknown) =>
        this.record(name, serializeError(error)),
      );
    }
    return [...this.failures];
  }

  /** Clears the failures of tenants whose views have caught up since. */
  async clearRecovered(store: Pick<Store, 'log' | 'views'>): Promise<void> {
    for (const tenant of [...this.failures.keys()])
      await this.assertReached(store, tenant).catch(() => undefined);
  }

  /**
   * Throws if a failure has stopped the views short of `position`, by default the end of the log. It checks
   * the store each time, since another instance or a rebuild may have recovered.
   */
  async assertReached(
    store: Pick<Store, 'log' | 'views'>,
    tenant: string,
    position?: number,
  ): Promise<void> {
    const failure = this.failures.get(tenant);
    if (!failure) return;
    await assertViewsMatchLog(store, [tenant]);
    const head = await store.log.head(tenant);
    const reached = await store.views.position(tenant);
    if (reached >= head) this.failures.delete(tenant);
    else if (reached < (position ?? head)) throw projectionFailedError(tenant, reached, failure);
  }
}

export function projectionFailedError(
  tenant: string,
  reached: number,
  { code, message }: SerializedError,
): LedgerError {
  const stopped = `The views of ${quote(tenant)} have stopped at position ${reached}, so an answer could be out of date.`;
  // Other causes may name files, hosts or SQL.
  const isPublic = code === 'store-too-new' || code === 'views-diverged';
  const publicMessage = isPublic ? undefined : `${stopped} The server's log has the cause.`;
  return new LedgerError(
    'projection-failed',
    `${stopped} The cause: ${message.replace(/\.$/, '')}.`,
    {},
    { publicMessage },
  );
}
