import { LedgerError, quoted } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { type Failure, failureOf } from './failure';
import { assertViewsFollowLog } from './fingerprint';

/** The tenants whose projection has failed in this process. Their views must not pass for current. */
export class ProjectionFailures {
  private readonly failures = new Map<string, Failure>();

  get size(): number {
    return this.failures.size;
  }

  has(tenant: string): boolean {
    return this.failures.has(tenant);
  }

  record(tenant: string, failure: Failure): void {
    this.failures.set(tenant, failure);
  }

  /** Looks at every tenant before the first question. Returns what it found. */
  async findDiverged(store: Pick<Store, 'log' | 'views'>): Promise<[string, Failure][]> {
    for (const { name } of await store.views.positions()) {
      await assertViewsFollowLog(store, [name]).catch((error: unknown) =>
        this.record(name, failureOf(error)),
      );
    }
    return [...this.failures];
  }

  /** Forgets the failures that have been got past. */
  async review(store: Pick<Store, 'log' | 'views'>): Promise<void> {
    for (const tenant of [...this.failures.keys()])
      await this.assertReached(store, tenant).catch(() => undefined);
  }

  /**
   * Throws while the failure keeps the views from a position, by default the end of the log. It
   * looks again each time, since another instance or a rebuild may have got past it.
   */
  async assertReached(
    store: Pick<Store, 'log' | 'views'>,
    tenant: string,
    position?: number,
  ): Promise<void> {
    const failure = this.failures.get(tenant);
    if (!failure) return;
    await assertViewsFollowLog(store, [tenant]);
    const head = await store.log.head(tenant);
    const reached = await store.views.position(tenant);
    if (reached >= head) this.failures.delete(tenant);
    else if (reached < (position ?? head)) throw projectionFailed(tenant, reached, failure);
  }
}

export function projectionFailed(
  tenant: string,
  reached: number,
  { code, message }: Failure,
): LedgerError {
  // The store's own messages name files and hosts.
  const cause =
    code === 'store-unavailable' ? 'the store cannot be used' : message.replace(/\.$/, '');
  return new LedgerError(
    'projection-failed',
    `The views of ${quoted(tenant)} have stopped at position ${reached}, so an answer could be out of date. The cause: ${cause}.`,
  );
}
