import { Inject, Injectable } from '@nestjs/common';
import type { WriteOptions } from '@whocould/database';
import { type Position, PROJECTOR_VERSION } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import {
  type Checkpoint,
  emptyCheckpoint,
  entriesAt,
  entriesBetween,
  Store,
  type TenantViews,
} from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { AccessUpdater } from './access-updater';
import { FactRecorder } from './fact-recorder';
import { assertFollowsLog, followsLog } from './fingerprint';
import { TenantMemory } from './tenant-memory';
import { assertNotNewer } from './versions';

const MAX_BATCH_EVENTS = 1_000_000;
/** After more of other projectors' events than this, starting afresh is cheaper than following. */
const MAX_GAP_TO_ABSORB = 5000;
/** In the units of `TenantMemory.size`, over all tenants. */
const MAX_MEMORY = 1_000_000;

export const PROJECTOR_OPTIONS = Symbol('PROJECTOR_OPTIONS');

export interface ProjectorOptions {
  readonly maxBatchEvents?: number;
  readonly onProgress?: (stage: 'events' | 'users', done: number, total: number) => void;
}

export interface Rebuilt {
  readonly position: Position;
  /** How many changes the feed gained because answers differ from what it had said. */
  readonly corrections: number;
  /** True where the old views did not belong to this log, so that their feed had to go. */
  readonly feedRestarted: boolean;
}

interface Remembered {
  readonly memory: TenantMemory;
  readonly checkpoint: Checkpoint;
}

/**
 * Moves a tenant's views along its log. A batch is one transaction under the tenant's lock, so
 * any number of projectors may run, and one may die at any point.
 */
@Injectable()
export class Projector {
  private readonly remembered = new LRUCache<string, Remembered>({
    maxSize: MAX_MEMORY,
    sizeCalculation: ({ memory }) => Math.min(memory.size, MAX_MEMORY),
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

  /** Projects one batch toward `head`, and returns the position reached. */
  async advance(tenant: string, head: Position, options?: WriteOptions): Promise<Position> {
    const done = await this.store.views.write(
      tenant,
      async (views): Promise<Remembered> => {
        await this.assertMayWrite(tenant, views);
        const before = views.checkpoint;
        if (before.projector < PROJECTOR_VERSION) {
          await assertFollowsLog(this.store.log, tenant, before);
          return this.refill(tenant, views);
        }
        const memory = await this.recall(tenant, views);
        if (before.position >= head) return { memory, checkpoint: before };
        const end = Math.min(
          head,
          before.position + (this.options.maxBatchEvents ?? MAX_BATCH_EVENTS),
        );
        const recorder = await this.record(
          tenant,
          this.recorder(tenant, views, memory, before),
          end,
        );
        const updater = await this.updater(views, memory, await recorder.finish());
        const checkpoint = await updater.update(before, recorder);
        await views.save(checkpoint);
        return { memory, checkpoint };
      },
      options,
    );
    this.remembered.set(tenant, done);
    return done.checkpoint.position;
  }

  /** Works the views out again from the log alone. Readers see the old ones until it is done. */
  async rebuild(tenant: string): Promise<Rebuilt> {
    const outcome = await this.store.views.write(tenant, async (views) => {
      await this.assertMayWrite(tenant, views);
      const old = views.checkpoint;
      if (await followsLog(this.store.log, tenant, old)) {
        const { checkpoint } = await this.refill(tenant, views);
        return { corrections: checkpoint.feedLength - old.feedLength, feedRestarted: false };
      }
      await views.clear({ keepFeed: false });
      await views.save(emptyCheckpoint());
      return { corrections: 0, feedRestarted: true };
    });
    return { position: await this.catchUp(tenant), ...outcome };
  }

  private async assertMayWrite(tenant: string, { checkpoint }: TenantViews): Promise<void> {
    assertNotNewer(
      tenant,
      Math.max(checkpoint.projector, await this.store.log.leastVersion(tenant)),
    );
  }

  /** Works out the same positions again. The feed is kept, and told of whatever now differs. */
  private async refill(tenant: string, views: TenantViews): Promise<Remembered> {
    const { position, feedId, feedLength } = views.checkpoint;
    await views.clear({ keepFeed: true });
    for (const kind of ['user', 'group', 'space'] as const) {
      await views.looks.insert(
        (await views.entities.ofKind(kind)).map((each) => ({ ...each, kind })),
      );
    }
    const memory = await new TenantMemory().refresh(views);
    const start = { ...emptyCheckpoint(), feedId, feedLength };
    const recorder = await this.record(
      tenant,
      this.recorder(tenant, views, memory, start),
      position,
    );
    const checkpoint = await (await this.updater(views, memory, await recorder.finish())).refill();
    await views.save(checkpoint);
    return { memory, checkpoint };
  }

  private recorder(
    tenant: string,
    views: TenantViews,
    memory: TenantMemory,
    start: Checkpoint,
  ): FactRecorder {
    return new FactRecorder(views, memory, start, this.catalog, (positions) =>
      entriesAt(this.store.log, tenant, positions),
    );
  }

  /** The memory is taken out while in use, so that a batch that fails leaves none behind. */
  private async recall(tenant: string, views: TenantViews): Promise<TenantMemory> {
    const last = this.remembered.get(tenant);
    this.remembered.delete(tenant);
    const { epoch, position, lastRetraction } = views.checkpoint;
    const gap = last?.checkpoint.epoch === epoch ? position - last.checkpoint.position : Infinity;
    if (last && gap === 0) return last.memory;
    await assertFollowsLog(this.store.log, tenant, views.checkpoint);
    if (!last || gap < 0 || gap > MAX_GAP_TO_ABSORB || lastRetraction > last.checkpoint.position) {
      return new TenantMemory().refresh(views);
    }

    const follower = this.recorder(
      tenant,
      views,
      await last.memory.refresh(views),
      last.checkpoint,
    );
    for await (const entries of entriesBetween(this.store.log, tenant, position - gap, position)) {
      await follower.absorb(entries);
    }
    return last.memory;
  }

  private async record(
    tenant: string,
    recorder: FactRecorder,
    end: Position,
  ): Promise<FactRecorder> {
    const start = recorder.checkpoint.position;
    for await (const entries of entriesBetween(this.store.log, tenant, start, end)) {
      await recorder.record(entries);
      this.options.onProgress?.('events', recorder.checkpoint.position - start, end - start);
    }
    return recorder;
  }

  private updater(
    views: TenantViews,
    memory: TenantMemory,
    reached: Checkpoint,
  ): Promise<AccessUpdater> {
    return AccessUpdater.open(views, memory, reached, (done, total) =>
      this.options.onProgress?.('users', done, total),
    );
  }
}
