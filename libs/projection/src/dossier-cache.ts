import { type Dossier, type EntityKey, type Fact, isGrant, mentionOfSpace } from '@whocould/domain';
import { LRUCache } from 'lru-cache';

/** A dossier counts for its facts, and a little for itself. */
const MAX_FACTS = 250_000;
const OVERHEAD = 4;

/** Keeps the dossiers in use up to date, so that a new event never costs its entity's history. */
export class DossierCache {
  private readonly dossiers = new LRUCache<EntityKey, Dossier>({
    maxSize: MAX_FACTS,
    // The busiest dossiers are the dearest to reload, so none is too large to keep.
    sizeCalculation: ({ size }) => Math.min(size + OVERHEAD, MAX_FACTS / 4),
  });

  get size(): number {
    return this.dossiers.calculatedSize;
  }

  get(key: EntityKey): Dossier | undefined {
    return this.dossiers.get(key);
  }

  keep(dossier: Dossier): void {
    // Removing it first makes the cache weigh it again.
    this.dossiers.delete(dossier.key);
    this.dossiers.set(dossier.key, dossier);
  }

  forget(key: EntityKey): void {
    this.dossiers.delete(key);
  }

  /** A dossier that is not held gets the fact when it is next loaded. */
  add(fact: Fact): void {
    const dossier = this.dossiers.get(fact.entity);
    if (dossier) {
      dossier.add(fact);
      this.keep(dossier);
    }
    const space = isGrant(fact) ? this.dossiers.get(fact.target) : undefined;
    if (space?.predates(fact)) space.add(mentionOfSpace(space.key, fact));
  }
}
