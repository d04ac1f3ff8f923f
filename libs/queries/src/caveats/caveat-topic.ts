import type { EntityKey, Period } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { ResourceScope } from '../snapshot/resources';

/** What an answer is about, which decides the caveats that apply to it. */
export interface CaveatTopic extends Partial<PairKey> {
  /** The time asked about: one period, or the two instants of a diff. */
  readonly periods: readonly [Period, ...Period[]];
  readonly action?: string;
  readonly scope?: ResourceScope;
  /** The users and spaces that the answer lists. */
  readonly users?: readonly EntityKey[];
  readonly spaces?: readonly EntityKey[];
  /** Set when the user and the space are both known to be on record, to skip that check. */
  readonly isOnRecord?: boolean;
  /** Set when shares cannot change the answer: it already includes them, or allows without them. */
  readonly ignoresShares?: boolean;
}
