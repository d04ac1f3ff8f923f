import { Inject, Injectable } from '@nestjs/common';
import type { WriteOptions } from '@whocould/database';
import { type Position, PROJECTOR_VERSION } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import {
  type ProjectionOffset,
  emptyOffset,
  feedIdAfterErasure,
  Store,
  type TenantViews,
  usablePosition,
} from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { BatchChanges } from './batch-changes';
import { type Batch, type BatchOptions, BatchProjector } from './batch-projector';
import { assertMatchesLog, matchesLog } from './fingerprint';
import { renameErasedEntities } from './erased-entities';
import { ProjectionCache } from './projection-cache';
import { assertNotNewer } from './versions';

const MAX_BATCH_EVENTS = 1_000_000;
/** If other projectors have advanced by more events than this, a new cache is cheaper than updating the old. */
const MAX_CACHE_CATCH_UP_EVENTS = 5000;
/** In the units of `ProjectionCache.size`, summed over all tenants. */
const MAX_CACHE_SIZE = 1_000_000;

export const PROJECTOR_OPTIONS = Symbol('PROJECTOR_OPTIONS');

export interface ProjectorOptions extends Pick<BatchOptions, 'onProgress' | 'usersPerChunk'> {
  readonly maxBatchEvents?: number;
  /** Called once the tenant's lock is held, with the offset that the batch starts from. */
  readonly onBegin?: (tenant: string, offset: ProjectionOffset) => void;
  readonly onCommit?: () => void;
}

export type AdvanceOptions = WriteOptions & Pick<BatchOptions, 'shouldPause'>;

export interface RebuildResult {
  readonly position: Position;
  /** How many feed rows were added because the rebuilt access differs from what was published. */
  readonly corrections: number;
  /** True if the old views belonged to a different log, so that their feed was discarded. */
  readonly feedRestarted: boolean;
}

interface CachedTenant {
  readonly cache: ProjectionCache;
  readonly offset: ProjectionOffset;
  /** Set while the batch is paused. */
  readonly batch?: Batch;
}

class LogRewrittenError extends Error {}

/**
 * Moves a tenant's views along its log. Each turn is one transaction under the tenant's lock, so
 * any number of projectors may run, and one may die at any point.
 */
@Injectable()
export class ProjectorService {
  private readonly cachedTenants = new LRUCache<string, CachedTenant>({
    maxSize: MAX_CACHE_SIZE,
    sizeCalculation: ({ cache }) => Math.min(cache.size, MAX_CACHE_SIZE),
  });

  constructor(
    @Inject(Store) private readonly store: Pick<Store, 'log' | 'views'>,
    private readonly catalog: EventCatalog,
    @Inject(PROJECTOR_OPTIONS) private readonly options: ProjectorOptions = {},
  ) {}

  /** Projects everything that the log holds now. */
  async catchUp(tenant: string): Promise<Position> {
    const head = await this.store.log.head(tenant);
    let position = await this.store.views.position(tenant);
    while (position < head) position = await this.advance(tenant, head);
    return position;
  }

  /** Projects one batch toward `head`, or as much of it as `shouldPause` allows. Returns the usable position. */
  async advance(tenant: string, head: Position, options?: AdvanceOptions): Promise<Position> {
    const done = await this.write(
      tenant,
      async (views, lastErasure): Promise<CachedTenant> => {
        const before = views.offset;
        if (before.projector < PROJECTOR_VERSION || before.lastErasure !== lastErasure) {
          await assertMatchesLog(this.store.log, tenant, before);
          return this.rebuildKeepingFeed(tenant, views, lastErasure);
        }
        const projector = this.batchProjector(tenant, views, options?.shouldPause);
        const { cache, batch: held } = await this.takeCache(tenant, views, projector);
        const { position, paused } = before;
        if (!paused && position >= head) return { cache, offset: before };
        const end = Math.min(head, position + (this.options.maxBatchEvents ?? MAX_BATCH_EVENTS));
        const batch = paused
          ? (held ?? (await projector.recover(paused)))
          : { end, changes: new BatchChanges() };
        const offset = await projector.run(cache, batch);
        await views.save(offset);
        return { cache, offset, batch: offset.paused ? batch : undefined };
      },
      options,
    );
    this.cachedTenants.set(tenant, done);
    return usablePosition(done.offset);
  }

  /** Rebuilds the views from the log alone. Readers see the old views until it is done. */
  async rebuild(tenant: string): Promise<RebuildResult> {
    const outcome = await this.write(tenant, async (views, lastErasure) => {
      if (await matchesLog(this.store.log, tenant, views.offset)) {
        const { corrections } = await this.rebuildKeepingFeed(tenant, views, lastErasure);
        return { corrections, feedRestarted: false };
      }
      await views.clear({ keepFeed: false });
      await views.save(emptyOffset());
      return { corrections: 0, feedRestarted: true };
    });
    return { position: await this.catchUp(tenant), ...outcome };
  }

  /** Starts again if an erasure rewrote the log meanwhile, since the work may have read both forms of an id. */
  private async write<T>(
    tenant: string,
    work: (views: TenantViews, lastErasure: Position) => Promise<T>,
    options?: WriteOptions,
  ): Promise<T> {
    const { log, views: store } = this.store;
    const attempt = async (views: TenantViews): Promise<T> => {
      await this.assertMayWrite(tenant, views);
      const lastErasure = await log.lastErasure(tenant);
      this.options.onBegin?.(tenant, views.offset);
      const result = await work(views, lastErasure);
      if ((await log.lastErasure(tenant)) !== lastErasure) throw new LogRewrittenError();
      return result;
    };
    for (;;) {
      try {
        const result = await store.write(tenant, attempt, options);
        this.options.onCommit?.();
        return result;
      } catch (error) {
        if (!(error instanceof LogRewrittenError)) throw error;
      }
    }
  }

  private async assertMayWrite(tenant: string, { offset }: TenantViews): Promise<void> {
    assertNotNewer(tenant, Math.max(offset.projector, await this.store.log.leastVersion(tenant)));
  }

  /** Recomputes the views up to the same position. The feed is kept, and gets a row for each difference. */
  private async rebuildKeepingFeed(
    tenant: string,
    views: TenantViews,
    lastErasure: Position,
  ): Promise<CachedTenant & Pick<RebuildResult, 'corrections'>> {
    const { position } = views.offset;
    let { feedId } = views.offset;
    if (lastErasure !== views.offset.lastErasure) {
      await renameErasedEntities(views, await this.store.log.redactor(tenant));
      // What consumers hold names the person, so their cursors must stop working.
      feedId = feedIdAfterErasure(feedId);
    }
    const projector = this.batchProjector(tenant, views);
    const feedLength = await projector.completeFeed();
    await views.clear({ keepFeed: true });
    for (const kind of ['user', 'group', 'space'] as const) {
      await views.lookalikes.insert(
        (await views.entities.findByKind(kind)).map((each) => ({ ...each, kind })),
      );
    }
    const cache = await new ProjectionCache().refresh(views);
    const start = { ...emptyOffset(), feedId, feedLength, lastErasure };
    const offset = await projector.rebuild(cache, start, position);
    await views.save(offset);
    return { cache, offset, corrections: offset.feedLength - feedLength };
  }

  private batchProjector(
    tenant: string,
    views: TenantViews,
    shouldPause?: BatchOptions['shouldPause'],
  ): BatchProjector {
    const options = { ...this.options, shouldPause };
    return new BatchProjector(this.store.log, this.catalog, tenant, views, options);
  }

  /** Removes the tenant's cache while it is in use, so that a failed batch leaves no stale cache behind. */
  private async takeCache(
    tenant: string,
    views: TenantViews,
    projector: BatchProjector,
  ): Promise<Omit<CachedTenant, 'offset'>> {
    const last = this.cachedTenants.get(tenant);
    this.cachedTenants.delete(tenant);
    const { epoch, position, lastRetraction } = views.offset;
    const gap = last?.offset.epoch === epoch ? position - last.offset.position : Infinity;
    if (last && gap === 0) {
      // Another projector may have gone on with the paused batch, and added standings.
      if (last.batch) await last.cache.refresh(views);
      return last;
    }
    await assertMatchesLog(this.store.log, tenant, views.offset);
    if (
      !last ||
      gap < 0 ||
      gap > MAX_CACHE_CATCH_UP_EVENTS ||
      lastRetraction > last.offset.position
    ) {
      return { cache: await new ProjectionCache().refresh(views) };
    }
    await projector.follow(await last.cache.refresh(views), last.offset.position);
    return { cache: last.cache };
  }
}
