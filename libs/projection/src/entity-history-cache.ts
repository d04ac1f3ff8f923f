import {
  type EntityHistory,
  type EntityKey,
  type Fact,
  isGrant,
  createSpaceMention,
} from '@whocould/domain';
import { LRUCache } from 'lru-cache';

/** The cache's size is counted in facts. Each history also costs a fixed overhead. */
const MAX_FACTS = 250_000;
const OVERHEAD = 4;

/** An LRU cache of entity histories. New facts are added in place, so an event causes no reload. */
export class EntityHistoryCache {
  private readonly histories = new LRUCache<EntityKey, EntityHistory>({
    maxSize: MAX_FACTS,
    // The largest histories cost the most to reload, so the size is capped to keep them cacheable.
    sizeCalculation: ({ size }) => Math.min(size + OVERHEAD, MAX_FACTS / 4),
  });

  get size(): number {
    return this.histories.calculatedSize;
  }

  get(key: EntityKey): EntityHistory | undefined {
    return this.histories.get(key);
  }

  set(entityHistory: EntityHistory): void {
    // Deleting the entry first makes the cache compute its size again.
    this.histories.delete(entityHistory.key);
    this.histories.set(entityHistory.key, entityHistory);
  }

  delete(key: EntityKey): void {
    this.histories.delete(key);
  }

  /** Updates cached histories only. Any other gets the fact when it is next loaded. */
  add(fact: Fact): void {
    const entityHistory = this.histories.get(fact.entity);
    if (entityHistory) {
      entityHistory.add(fact);
      this.set(entityHistory);
    }
    const space = isGrant(fact) ? this.histories.get(fact.target) : undefined;
    if (space?.isBeforeFirstMention(fact)) space.add(createSpaceMention(space.key, fact));
  }
}
