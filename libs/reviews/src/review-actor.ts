import type { AuthScope } from '@whocould/auth';
import { LedgerError } from '@whocould/domain';
import type { Review } from './log/review';

/** Who acts on a review: a key or a token, and the ledger's user that it stands for, if any. */
export interface ReviewActor {
  readonly id: string;
  readonly scopes: readonly AuthScope[];
  readonly user?: string;
}

export function isAdmin({ scopes }: ReviewActor): boolean {
  return scopes.includes('admin');
}

/** A reviewer sees their own items. An admin sees all, and so does a reader who reviews nothing here. */
export function seesAll(actor: ReviewActor, review: Review): boolean {
  if (isAdmin(actor)) return true;
  return (
    actor.scopes.includes('read') &&
    (actor.user === undefined || !review.hasHadReviewer(actor.user))
  );
}

export function maySee(
  actor: ReviewActor,
  review: Review,
  { reviewer }: { reviewer: string | null },
): boolean {
  return reviewer === actor.user || seesAll(actor, review);
}

export function mayDecide(actor: ReviewActor, { reviewer }: { reviewer: string | null }): boolean {
  return reviewer === actor.user || isAdmin(actor);
}

/** For what covers the whole review. Whoever may read the log could put that together anyway. */
export function asAuditor({ id, scopes }: ReviewActor): ReviewActor {
  if (scopes.includes('read') || scopes.includes('admin')) return { id, scopes };
  throw new LedgerError('forbidden', 'This covers the whole review, and needs the scope read.');
}

export function assertInvolved(actor: ReviewActor, review: Review): void {
  if (seesAll(actor, review) || (actor.user !== undefined && review.hasHadReviewer(actor.user)))
    return;
  throw new LedgerError('forbidden', 'No item of this review is yours.');
}
