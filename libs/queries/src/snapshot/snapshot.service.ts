import { Inject, Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import {
  assertTenantName,
  hasErrorCode,
  invalidParameterError,
  LedgerError,
  type Position,
} from '@whocould/domain';
import { EventParser } from '@whocould/events';
import { assertNotNewer, describeLag, ViewWatcherService } from '@whocould/projection';
import { Store, type TenantViews, usablePosition } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import type { Consistency } from '../parameters/query';
import { TenantsService } from '../tenants.service';
import { QuarantineCache } from './quarantine-cache';
import { ReadSnapshot } from './read-snapshot';
import { SharedSnapshots } from './shared-snapshots';
import { TenantCache } from './tenant-cache';
import { SyncStatusCache } from './sync-status-cache';

/** The limit for all tenants together, in the units of `TenantCache.size`. */
const MAX_CACHE_SIZE = 2_000_000;

const VIEWS_BEHIND = Symbol('the views have not come far enough');

type SnapshotWork<T> = (snapshot: ReadSnapshot) => Promise<T>;

function isUnknownNameError(error: unknown): boolean {
  return hasErrorCode(error, 'unknown-user', 'unknown-space', 'unknown-group', 'unknown-action');
}

function projectedPosition(tenant: string, { offset }: TenantViews): Position {
  assertNotNewer(tenant, offset.projector);
  return usablePosition(offset);
}

/** Opens a read snapshot at the position that a question asks for, waiting for the views if need be. */
@Injectable()
export class SnapshotService {
  private readonly caches = new LRUCache<string, { cache: TenantCache; measuredSize: number }>({
    maxSize: MAX_CACHE_SIZE,
    sizeCalculation: ({ measuredSize }) => Math.min(measuredSize, MAX_CACHE_SIZE),
  });

  private readonly shared = new SharedSnapshots(
    (tenant) => (work) =>
      this.store.views.read(tenant, async (views) =>
        work(
          views && projectedPosition(tenant, views) > 0
            ? await this.open(tenant, views)
            : undefined,
        ),
      ),
  );

  constructor(
    @Inject(Store)
    private readonly store: Pick<
      Store,
      'log' | 'views' | 'imports' | 'properties' | 'quarantine' | 'clock'
    >,
    private readonly watch: ViewWatcherService,
    private readonly tenants: TenantsService,
    @InjectSettings() private readonly settings: Pick<Settings, 'waitMs'>,
    private readonly parser: EventParser,
  ) {}

  async read<T>(tenant: string, consistency: Consistency, work: SnapshotWork<T>): Promise<T> {
    assertTenantName(tenant);
    const pinned = await this.pinnedPosition(tenant, consistency);
    if (pinned === undefined) await this.watch.waitForRecentAppend(tenant);
    await this.watch.failures.assertReached(this.store, tenant, pinned);
    const needed = Math.max(1, pinned ?? 0, consistency.minPosition ?? 0);
    let projected: Position = 0;
    try {
      return await this.readWhenProjected(tenant, needed, pinned, (snapshot) => {
        projected = usablePosition(snapshot.views.offset);
        return work(snapshot);
      });
    } catch (error) {
      if (!isUnknownNameError(error)) throw error;
      // The name may be in events that are not projected yet, so retry at the end of the log.
      const head = await this.store.log.head(tenant);
      if (head <= projected) throw error;
      return this.readWhenProjected(tenant, head, pinned, work);
    }
  }

  /** The ledger before a tenant's first event, as the base of a simulation. */
  readEmpty<T>(tenant: string, work: SnapshotWork<T>): Promise<T> {
    return this.store.views.readEmpty(async (views) =>
      work(await ReadSnapshot.open(tenant, views, 0, new TenantCache(''))),
    );
  }

  /** Like `read`, but short reads share a snapshot. Falls back to `read` if the shared one cannot answer. */
  async readShared<T>(tenant: string, consistency: Consistency, work: SnapshotWork<T>): Promise<T> {
    const { atPosition, knownAt, minPosition = 0 } = consistency;
    if ((atPosition ?? knownAt) !== undefined) return this.read(tenant, consistency, work);
    assertTenantName(tenant);
    const catchingUp = this.watch.waitForRecentAppend(tenant);
    if (catchingUp) await catchingUp;
    if (this.watch.failures.has(tenant)) return this.read(tenant, consistency, work);
    try {
      const answer = await this.shared.use<T | typeof VIEWS_BEHIND>(tenant, (snapshot) =>
        snapshot && snapshot.position >= Math.max(1, minPosition) ? work(snapshot) : VIEWS_BEHIND,
      );
      if (answer !== VIEWS_BEHIND) return answer;
    } catch (error) {
      if (!isUnknownNameError(error)) throw error;
    }
    return this.read(tenant, consistency, work);
  }

  /** Call this after changing the status, so that this process's next answer reflects it. */
  forgetSyncStatus(tenant: string): void {
    this.caches.get(tenant)?.cache.sync?.clear();
  }

  private async readWhenProjected<T>(
    tenant: string,
    needed: Position,
    pinned: Position | undefined,
    work: SnapshotWork<T>,
  ): Promise<T> {
    while (true) {
      const answer = await this.store.views.read(tenant, async (views) => {
        if (!views || projectedPosition(tenant, views) < needed) return VIEWS_BEHIND;
        return work(await this.open(tenant, views, pinned));
      });
      if (answer !== VIEWS_BEHIND) return answer;
      await this.waitFor(tenant, needed);
    }
  }

  private open(tenant: string, views: TenantViews, pinned?: Position): Promise<ReadSnapshot> {
    const position = pinned ?? usablePosition(views.offset);
    return ReadSnapshot.open(tenant, views, position, this.cacheFor(tenant, views.offset.epoch));
  }

  private async pinnedPosition(
    tenant: string,
    { atPosition, knownAt }: Consistency,
  ): Promise<Position | undefined> {
    if (atPosition === undefined && knownAt === undefined) return undefined;
    const head = await this.tenants.requireHead(tenant);
    if (knownAt !== undefined) return this.store.log.positionAt(tenant, knownAt);
    if ((atPosition ?? 0) > head)
      throw invalidParameterError('atPosition', `lies past the end of the log, ${head}`);
    return atPosition;
  }

  private async waitFor(tenant: string, position: Position): Promise<void> {
    await this.tenants.requireHead(tenant);
    await this.watch.failures.assertReached(this.store, tenant, position);
    if (await this.watch.until(tenant, position, this.settings.waitMs)) return;
    await this.watch.failures.assertReached(this.store, tenant, position);
    const reached = await this.store.views.position(tenant);
    const head = await this.tenants.requireHead(tenant);
    if (reached >= position) return;
    const lag = await describeLag(this.store, tenant, position);
    throw new LedgerError('views-behind', `${lag} The log ends at ${head}.`);
  }

  private cacheFor(tenant: string, epoch: string): TenantCache {
    const held = this.caches.get(tenant);
    const cache =
      held?.cache.epoch === epoch
        ? held.cache
        : new TenantCache(
            epoch,
            () => this.store.imports.findWithDisputedRows(tenant),
            new SyncStatusCache(this.store, tenant),
            new QuarantineCache(this.store.quarantine, this.parser, tenant),
          );
    if (cache !== held?.cache || cache.size > 2 * held.measuredSize) {
      this.caches.set(tenant, { cache, measuredSize: cache.size });
    }
    return cache;
  }
}
