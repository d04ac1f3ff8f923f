import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  type EventIdentity,
  formatCount,
  formatTime,
  hasErrorCode,
  LedgerError,
  type Position,
  quote,
  REVIEWS_SOURCE,
  reviewSource,
} from '@whocould/domain';
import type { EventData, ReviewItem } from '@whocould/events';
import { IngestService } from '@whocould/ingest';
import { TenantsService } from '@whocould/queries';
import {
  damagedLogError,
  type IdentityIndex,
  type NewEntry,
  readEntriesAt,
  Store,
} from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { Review, type ReviewChangeEvent } from './review';
import { listItems, parseReviewEntry } from './review-entries';

const MAX_CACHED_ITEMS = 500_000;
const MAX_ATTEMPTS = 50;
const FIRST_PROBE = 4;
const LARGEST_PROBE = 2000;

/** Reads and writes reviews. The log is their only store, so they are under its tree and in its exports. */
@Injectable()
export class ReviewLog {
  private readonly cache = new LRUCache<string, Review>({
    maxSize: MAX_CACHED_ITEMS,
    sizeCalculation: ({ start }) => Math.min(start.items + 100, MAX_CACHED_ITEMS),
  });
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: Store,
    private readonly ingestor: IngestService,
    private readonly tenants: TenantsService,
  ) {}

  /** The ids of the reviews that had started by a position, newest first. */
  async list(tenant: string, upTo: Position): Promise<{ id: string; position: Position }[]> {
    const starts = await (await this.store.log.identities(tenant)).findBySource(REVIEWS_SOURCE);
    return starts
      .filter(({ position }) => position <= upTo)
      .sort((a, b) => b.position - a.position);
  }

  /** The review with every entry that the log has now. */
  load(tenant: string, id: string): Promise<Review> {
    return this.inTurn(tenant, id, () => this.refresh(tenant, id));
  }

  /** The start goes last, so a review exists only once all of its items are stored. */
  async create(
    tenant: string,
    start: EventData['review.started'],
    items: readonly ReviewItem[],
    sender: string,
  ): Promise<{ id: string; position: Position }> {
    // The letter keeps a spreadsheet program from taking an item's id for a number or a date.
    const id = `r${randomBytes(4).toString('hex')}`;
    let count = 0;
    for (const change of listItems(items))
      await this.append(tenant, this.toEntries(id, count++, [change], sender), sender);
    const change = { type: 'review.started', data: start } as const;
    const entry = this.toEntry({ source: REVIEWS_SOURCE, id }, change, sender);
    return { id, position: await this.append(tenant, [entry], sender) };
  }

  /**
   * Appends what `decide` returns for the review as it stands. If another instance writes first, the next
   * id is taken and the append fails whole. `decide` then runs again, so it never acts on an outdated review.
   */
  update(
    tenant: string,
    id: string,
    sender: string,
    decide: (review: Review) => ReviewChangeEvent[],
  ): Promise<Position> {
    return this.inTurn(tenant, id, async () => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const review = await this.refresh(tenant, id);
        const entries = this.toEntries(id, review.entries.length, decide(review), sender);
        if (entries.length === 0) return this.store.log.head(tenant);
        try {
          return await this.append(tenant, entries, sender);
        } catch (error) {
          if (!hasErrorCode(error, 'event-conflict')) throw error;
        }
      }
      throw new LedgerError('store-busy', 'Others kept writing to this review. Try again.');
    });
  }

  private async refresh(tenant: string, id: string): Promise<Review> {
    await this.tenants.requireHead(tenant);
    // A rebuild follows whatever rewrites the log, and gives the views a new epoch.
    const epoch = await this.store.views.read(tenant, (views) =>
      Promise.resolve(views?.offset.epoch),
    );
    const key = JSON.stringify([tenant, id, epoch]);
    const index = await this.store.log.identities(tenant);
    const review = this.cache.get(key) ?? (await this.open(tenant, id, index));
    for (let probe = FIRST_PROBE; ; probe = Math.min(probe * 8, LARGEST_PROBE)) {
      const known = review.entries.length;
      const wanted = Array.from({ length: probe }, (_, step) => identityOf(id, known + step));
      const positions = (await index.find(wanted)).map(({ position }) => position);
      positions.sort((a, b) => a - b);
      for await (const entries of readEntriesAt(this.store.log, tenant, positions))
        for (const entry of entries) review.apply(parseReviewEntry(entry));
      if (positions.length < probe) break;
    }
    if (review.items.length !== review.start.items) {
      const items = formatCount(review.items.length, 'item');
      throw damagedLogError(tenant, `the review ${id} lists ${items}, not ${review.start.items}`);
    }
    this.cache.set(key, review);
    return review;
  }

  private async open(tenant: string, id: string, index: IdentityIndex): Promise<Review> {
    const found = /^\w{1,64}$/.test(id) ? await index.find([{ source: REVIEWS_SOURCE, id }]) : [];
    const entries = await this.store.log.pick(
      tenant,
      found.map(({ position }) => position),
    );
    const [entry] = entries.map(parseReviewEntry);
    if (entry?.type === 'review.started') return new Review(id, entry.data, entry);
    throw new LedgerError('unknown-review', `There is no review ${quote(id)}.`);
  }

  private toEntries(
    id: string,
    known: number,
    changes: readonly ReviewChangeEvent[],
    sender: string,
  ): NewEntry[] {
    return changes.map((change, step) =>
      this.toEntry(identityOf(id, known + step), change, sender),
    );
  }

  private toEntry(identity: EventIdentity, change: ReviewChangeEvent, userid: string): NewEntry {
    const time = formatTime(this.store.clock());
    const event = { specversion: '1.0', ...identity, time, userid, ...change };
    return { ...identity, event: JSON.stringify(event) };
  }

  private async append(tenant: string, entries: NewEntry[], sender: string): Promise<Position> {
    return (await this.ingestor.append(tenant, [entries], sender)).position;
  }

  /** Runs the work on one review one piece at a time, since they share the review in memory. */
  private inTurn<T>(tenant: string, id: string, work: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([tenant, id]);
    const result = (this.turns.get(key) ?? Promise.resolve()).then(work);
    const turn = result
      .catch(() => undefined)
      .finally(() => this.turns.get(key) === turn && this.turns.delete(key));
    this.turns.set(key, turn);
    return result;
  }
}

/** The identity of the entry that follows `known` others. */
export function identityOf(review: string, known: number): EventIdentity {
  return { source: reviewSource(review), id: String(known + 1) };
}
