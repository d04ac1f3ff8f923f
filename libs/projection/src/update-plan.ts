import { type ChangeImpact, type EntityKey, sortDistinct } from '@whocould/domain';
import type { BatchChanges } from './batch-changes';
import type { CandidateFinder } from './candidate-finder';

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

export async function planUpdate(
  impact: ChangeImpact,
  { retracted }: BatchChanges,
  candidates: CandidateFinder,
): Promise<Omit<UpdatePlan, 'spacesToLoad'>> {
  const fullyRecomputed = await candidates.users(retracted.affectedUsers);
  const affected = await candidates.users(impact.affectedUsers);
  return {
    impact,
    users: sortDistinct(affected.concat(fullyRecomputed)),
    fullyRecomputed: new Set(fullyRecomputed),
  };
}
