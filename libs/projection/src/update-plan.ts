import type { ChangeImpact, EntityKey } from '@whocould/domain';

/** Whose access a batch may have changed. */
export interface UpdatePlan {
  readonly impact: ChangeImpact;
  /** In key order. */
  readonly users: readonly EntityKey[];
  /** Those whose access may depend on a retracted event. */
  readonly fullyRecomputed: ReadonlySet<EntityKey>;
  /** Shrinks as they are loaded into the cache. */
  readonly spacesToLoad: EntityKey[];
}
