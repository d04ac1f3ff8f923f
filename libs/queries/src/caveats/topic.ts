import type { EntityKey, Period } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { Scope } from '../snapshot/resources';

/** What an answer is about. */
export interface Topic extends Partial<PairKey> {
  /** The time that it speaks of: one period, or the two instants of a diff. */
  readonly periods: readonly [Period, ...Period[]];
  readonly action?: string;
  readonly scope?: Scope;
  /** Those whom it lists. */
  readonly users?: readonly EntityKey[];
  readonly spaces?: readonly EntityKey[];
  /** For one pair at an instant that has a standing: both are on record. */
  readonly isOnRecord?: boolean;
  /** Where shares can add nothing: it counts them, or allows without. */
  readonly ignoresShares?: boolean;
}
