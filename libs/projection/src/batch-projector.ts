import { type Position, PROJECTOR_VERSION } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import {
  type EventLog,
  type PausedBatch,
  type ProjectionOffset,
  readEntriesAt,
  readEntriesBetween,
  type TenantViews,
} from '@whocould/storage';
import { AccessUpdater } from './access-updater';
import { BatchChanges } from './batch-changes';
import { FactRecorder } from './fact-recorder';
import { ProjectionCache } from './projection-cache';
import type { UpdatePlan } from './update-plan';

/** What a batch has worked out so far. It is kept in memory while the batch is paused. */
export interface Batch {
  readonly end: Position;
  readonly changes: BatchChanges;
  plan?: UpdatePlan;
}

export interface BatchOptions {
  readonly onProgress?: (stage: 'events' | 'users', done: number, total: number) => void;
  /** Asked between steps. If it says yes, the batch stops where it is, and the next turn goes on with it. */
  readonly shouldPause?: () => Promise<boolean>;
  readonly usersPerChunk?: number;
}

/** Projects a stretch of one tenant's log, within one transaction. */
export class BatchProjector {
  constructor(
    private readonly log: EventLog,
    private readonly catalog: EventCatalog,
    private readonly tenant: string,
    private readonly views: TenantViews,
    private readonly options: BatchOptions = {},
  ) {}

  /** Begins the batch, or goes on with it if it was paused. Returns the offset to save. */
  async run(cache: ProjectionCache, batch: Batch): Promise<ProjectionOffset> {
    let { offset } = this.views;
    const state = offset.paused ?? startOf(offset);
    if (state.nextUser === 0) {
      offset = await this.record(this.recorder(cache, offset, batch.changes), batch.end);
      if (offset.position < batch.end) return { ...offset, paused: state };
    }
    const updater = await this.updater(cache, offset, state);
    return updater.update((batch.plan ??= await updater.plan(batch.changes)));
  }

  /**
   * Finishes a paused batch before a rebuild, which would publish the rest of its changes as corrections
   * without causes. Returns the length of the feed.
   */
  async completeFeed(): Promise<number> {
    const { paused, projector, feedLength } = this.views.offset;
    if (!paused || projector < PROJECTOR_VERSION) return paused?.feedLength ?? feedLength;
    const cache = await new ProjectionCache().refresh(this.views);
    return (await this.run(cache, await this.recover(paused))).feedLength;
  }

  /** Refills the emptied views, from `start` up to `end`. */
  async rebuild(
    cache: ProjectionCache,
    start: ProjectionOffset,
    end: Position,
  ): Promise<ProjectionOffset> {
    const recorder = this.recorder(cache, start);
    const updater = await this.updater(cache, await this.record(recorder, end), startOf(start));
    return updater.rebuild(recorder.changes);
  }

  /** Works out from the log what a batch that another process paused was about. It ends where its facts do. */
  async recover({ since }: PausedBatch): Promise<Batch> {
    const { offset } = this.views;
    const changes = await this.follow(new ProjectionCache(), since);
    // Only the process that recorded a retraction knows whom it concerned.
    if (offset.lastRetraction > since)
      Object.assign(changes.retracted.affectedUsers, { everyone: true, admins: true });
    return { end: offset.position, changes };
  }

  /** Brings a cache along the facts that are stored since a position, and returns what they touched. */
  async follow(cache: ProjectionCache, since: Position): Promise<BatchChanges> {
    const { offset } = this.views;
    const follower = this.recorder(cache, offset);
    for await (const entries of readEntriesBetween(this.log, this.tenant, since, offset.position))
      await follower.applyToCache(entries);
    return follower.changes;
  }

  private recorder(
    cache: ProjectionCache,
    start: ProjectionOffset,
    changes = new BatchChanges(),
  ): FactRecorder {
    return new FactRecorder(
      this.views,
      cache,
      start,
      this.catalog,
      (positions) => readEntriesAt(this.log, this.tenant, positions),
      changes,
    );
  }

  private async record(recorder: FactRecorder, end: Position): Promise<ProjectionOffset> {
    const start = recorder.offset.position;
    for await (const entries of readEntriesBetween(this.log, this.tenant, start, end)) {
      await recorder.record(entries);
      const { position } = recorder.offset;
      this.options.onProgress?.('events', position - start, end - start);
      if (position < end && (await this.options.shouldPause?.())) break;
    }
    return recorder.finish();
  }

  private updater(
    cache: ProjectionCache,
    reached: ProjectionOffset,
    state: PausedBatch,
  ): Promise<AccessUpdater> {
    return AccessUpdater.open(this.views, cache, reached, state, {
      ...this.options,
      onProgress: (done, total) => this.options.onProgress?.('users', done, total),
    });
  }
}

function startOf({ position, watermark, feedLength }: ProjectionOffset): PausedBatch {
  return { since: position, watermark, nextUser: 0, feedLength };
}
