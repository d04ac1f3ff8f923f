import { Inject, Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import {
  assertTenantName,
  badParameter,
  hasCode,
  LedgerError,
  type Position,
} from '@whocould/domain';
import { assertNotNewer, ViewWatch } from '@whocould/projection';
import { Store, type TenantViews, usablePosition } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import type { Knowledge } from '../parameters/query';
import { Tenants } from '../tenants';
import { Reading } from './reading';
import { SharedReadings } from './shared-readings';
import { TenantCache } from './tenant-cache';

/** In the units of `TenantCache.size`, over all tenants. */
const MAX_CACHED = 2_000_000;

const BEHIND = Symbol('the views have not come far enough');

type Work<T> = (reading: Reading) => Promise<T>;

function isAboutUnknownName(error: unknown): boolean {
  return hasCode(error, 'unknown-user', 'unknown-space', 'unknown-group', 'unknown-action');
}

function reachedBy(tenant: string, { checkpoint }: TenantViews): Position {
  assertNotNewer(tenant, checkpoint.projector);
  return usablePosition(checkpoint);
}

/** Opens a reading at the position that a question asks for, waiting for the views if need be. */
@Injectable()
export class Reader {
  private readonly caches = new LRUCache<string, { cache: TenantCache; weighed: number }>({
    maxSize: MAX_CACHED,
    sizeCalculation: ({ weighed }) => Math.min(weighed, MAX_CACHED),
  });

  private readonly shared = new SharedReadings(
    (tenant) => (work) =>
      this.store.views.read(tenant, async (views) =>
        work(views && reachedBy(tenant, views) > 0 ? await this.open(tenant, views) : undefined),
      ),
  );

  constructor(
    @Inject(Store) private readonly store: Pick<Store, 'log' | 'views' | 'imports'>,
    private readonly watch: ViewWatch,
    private readonly tenants: Tenants,
    @InjectSettings() private readonly settings: Pick<Settings, 'waitMs'>,
  ) {}

  async read<T>(tenant: string, knowledge: Knowledge, work: Work<T>): Promise<T> {
    assertTenantName(tenant);
    const pinned = await this.pinnedPosition(tenant, knowledge);
    if (pinned === undefined) await this.watch.afterRecentAppend(tenant);
    await this.watch.failures.assertReached(this.store, tenant, pinned);
    const needed = Math.max(1, pinned ?? 0, knowledge.minPosition ?? 0);
    let projected: Position = 0;
    try {
      return await this.readFrom(tenant, needed, pinned, (reading) => {
        projected = reading.views.checkpoint.position;
        return work(reading);
      });
    } catch (error) {
      if (!isAboutUnknownName(error)) throw error;
      // "No event names it" is a claim about the log, so the views must have seen all of it.
      const head = await this.store.log.head(tenant);
      if (head <= projected) throw error;
      return this.readFrom(tenant, head, pinned, work);
    }
  }

  /** As `read`, for work of a few seeks. Whatever a shared reading cannot settle gets one of its own. */
  async readBriefly<T>(tenant: string, knowledge: Knowledge, work: Work<T>): Promise<T> {
    const { atPosition, knownAt, minPosition = 0 } = knowledge;
    if ((atPosition ?? knownAt) !== undefined) return this.read(tenant, knowledge, work);
    assertTenantName(tenant);
    const grace = this.watch.afterRecentAppend(tenant);
    if (grace) await grace;
    if (this.watch.failures.has(tenant)) return this.read(tenant, knowledge, work);
    try {
      const answer = await this.shared.use<T | typeof BEHIND>(tenant, (reading) =>
        reading && reading.position >= Math.max(1, minPosition) ? work(reading) : BEHIND,
      );
      if (answer !== BEHIND) return answer;
    } catch (error) {
      if (!isAboutUnknownName(error)) throw error;
    }
    return this.read(tenant, knowledge, work);
  }

  private async readFrom<T>(
    tenant: string,
    needed: Position,
    pinned: Position | undefined,
    work: Work<T>,
  ): Promise<T> {
    while (true) {
      const answer = await this.store.views.read(tenant, async (views) => {
        if (!views || reachedBy(tenant, views) < needed) return BEHIND;
        return work(await this.open(tenant, views, pinned));
      });
      if (answer !== BEHIND) return answer;
      await this.waitFor(tenant, needed);
    }
  }

  private open(tenant: string, views: TenantViews, pinned?: Position): Promise<Reading> {
    const { position, epoch } = views.checkpoint;
    return Reading.open(tenant, views, pinned ?? position, this.cacheFor(tenant, epoch));
  }

  private async pinnedPosition(
    tenant: string,
    { atPosition, knownAt }: Knowledge,
  ): Promise<Position | undefined> {
    if (atPosition === undefined && knownAt === undefined) return undefined;
    const head = await this.tenants.headOf(tenant);
    if (knownAt !== undefined) return this.store.log.positionAt(tenant, knownAt);
    if ((atPosition ?? 0) > head)
      throw badParameter('atPosition', `lies past the end of the log, ${head}`);
    return atPosition;
  }

  private async waitFor(tenant: string, position: Position): Promise<void> {
    await this.tenants.headOf(tenant);
    await this.watch.failures.assertReached(this.store, tenant, position);
    if (await this.watch.until(tenant, position, this.settings.waitMs)) return;
    await this.watch.failures.assertReached(this.store, tenant, position);
    const [reached, head] = [
      await this.store.views.position(tenant),
      await this.tenants.headOf(tenant),
    ];
    if (reached >= position) return;
    throw new LedgerError(
      'views-behind',
      `The views have reached position ${reached}, not ${position}. The log ends at ${head}.`,
    );
  }

  private cacheFor(tenant: string, epoch: string): TenantCache {
    const held = this.caches.get(tenant);
    const cache =
      held?.cache.epoch === epoch
        ? held.cache
        : new TenantCache(epoch, () => this.store.imports.withDisputedRows(tenant));
    if (cache !== held?.cache || cache.size > 2 * held.weighed) {
      this.caches.set(tenant, { cache, weighed: cache.size });
    }
    return cache;
  }
}
