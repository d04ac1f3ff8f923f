import { assertTenantName, hasCode, LedgerError, type Position } from '@whocould/domain';
import type { ViewWatch } from '@whocould/projection';
import type { Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { badParameter } from '../asking/parameter-error';
import type { Knowledge } from '../asking/query';
import { Tenants } from '../tenants';
import { Reading } from './reading';
import { TenantCache } from './tenant-cache';

/** In the units of `TenantCache.size`, over all tenants. */
const MAX_CACHED = 2_000_000;

const BEHIND = Symbol('the views have not come far enough');

/** Opens a reading at the position that a question asks for, waiting for the views if need be. */
export class Reader {
  private readonly tenants: Tenants;
  private readonly caches = new LRUCache<string, { cache: TenantCache; weighed: number }>({
    maxSize: MAX_CACHED,
    sizeCalculation: ({ weighed }) => Math.min(weighed, MAX_CACHED),
  });

  constructor(
    private readonly store: Pick<Store, 'log' | 'views'>,
    private readonly watch: ViewWatch,
    private readonly waitMs: number,
  ) {
    this.tenants = new Tenants(store.log);
  }

  async read<T>(
    tenant: string,
    knowledge: Knowledge,
    work: (reading: Reading) => Promise<T>,
  ): Promise<T> {
    assertTenantName(tenant);
    const pinned = await this.pinnedPosition(tenant, knowledge);
    if (pinned === undefined) await this.watch.afterRecentAppend(tenant);
    const needed = Math.max(1, pinned ?? 0, knowledge.minPosition ?? 0);
    let projected: Position = 0;
    try {
      return await this.readFrom(tenant, needed, pinned, (reading) => {
        projected = reading.views.checkpoint.position;
        return work(reading);
      });
    } catch (error) {
      if (!hasCode(error, 'unknown-user', 'unknown-space', 'unknown-group', 'unknown-action'))
        throw error;
      // "No event names it" is a claim about the log, so the views must have seen all of it.
      const head = await this.store.log.head(tenant);
      if (head <= projected) throw error;
      return this.readFrom(tenant, head, pinned, work);
    }
  }

  private async readFrom<T>(
    tenant: string,
    needed: Position,
    pinned: Position | undefined,
    work: (reading: Reading) => Promise<T>,
  ): Promise<T> {
    while (true) {
      const answer = await this.store.views.read(tenant, async (views) => {
        if (!views || views.checkpoint.position < needed) return BEHIND;
        const { position, epoch } = views.checkpoint;
        const cache = this.cacheFor(tenant, epoch);
        return work(await Reading.open(tenant, views, pinned ?? position, cache));
      });
      if (answer !== BEHIND) return answer;
      await this.waitFor(tenant, needed);
    }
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
    if (await this.watch.until(tenant, position, this.waitMs)) return;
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
    const cache = held?.cache.epoch === epoch ? held.cache : new TenantCache(epoch);
    if (cache !== held?.cache || cache.size > 2 * held.weighed) {
      this.caches.set(tenant, { cache, weighed: cache.size });
    }
    return cache;
  }
}
