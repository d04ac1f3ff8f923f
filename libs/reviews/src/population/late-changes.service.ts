import { Injectable } from '@nestjs/common';
import { isReviewSource, MIN_TIME, type Position } from '@whocould/domain';
import { type ReadSnapshot, SnapshotService } from '@whocould/queries';
import { LRUCache } from 'lru-cache';
import type { Review } from '../log/review';
import { findDifferences, type ItemDifference } from './compare-items';
import { PopulationService } from './population.service';

const EVENTS_PER_READ = 5000;

/** Finds what late events and retractions have made of a review's population. */
@Injectable()
export class LateChangesService {
  /** Listing a population is slow, so it is repeated only after an event that may alter it. */
  private readonly cache = new WeakMap<Review, LRUCache<Position, ItemDifference[]>>();

  constructor(
    private readonly snapshots: SnapshotService,
    private readonly populations: PopulationService,
  ) {}

  async find(tenant: string, review: Review, position: Position): Promise<ItemDifference[]> {
    const { start } = review;
    const last = await this.snapshots.read(tenant, { atPosition: position }, (snapshot) =>
      findLastLateEvent(snapshot, review),
    );
    if (last <= start.position) return [];
    const known = this.cache.get(review) ?? new LRUCache({ max: 2 });
    this.cache.set(review, known);
    let differences = known.get(last);
    if (!differences) {
      const query = { at: Date.parse(start.at), position: last, spaces: start.spaces };
      differences = findDifferences(
        review.items,
        (await this.populations.list(tenant, query)).items,
      );
      known.set(last, differences);
    }
    return differences;
  }
}

/** The position of the last retraction, or of the last event about the review's instant or before. */
async function findLastLateEvent(
  { views, position: upTo }: ReadSnapshot,
  { start }: Review,
): Promise<Position> {
  const period = { from: MIN_TIME, to: Date.parse(start.at) + 1 };
  let last = Math.min(views.offset.lastRetraction, upTo);
  for (let after = start.position; ;) {
    const positions = await views.events.search({ after, upTo, period }, EVENTS_PER_READ);
    for (const { position, source } of await views.events.at(positions))
      if (!isReviewSource(source)) last = Math.max(last, position);
    if (positions.length < EVENTS_PER_READ) return last;
    after = Math.max(...positions);
  }
}
