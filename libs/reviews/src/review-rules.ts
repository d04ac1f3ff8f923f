// What may be done to a review. Each function returns the entries that record it, or throws.
import { chunksOf, formatCount, LedgerError, quote, type ValidationIssue } from '@whocould/domain';
import type { ReviewDecision } from '@whocould/events';
import { MAX_LIST_ITEMS } from '@whocould/validation';
import { type ItemState, type Review, type ReviewChangeEvent, sumTotals } from './log/review';
import { type ItemDecision, recordDecisions } from './log/review-entries';
import { isAdmin, mayDecide, type ReviewActor } from './review-actor';

const MAX_LISTED_ISSUES = 100;

export interface DecisionRequest {
  readonly item: string;
  readonly decision: ReviewDecision;
  readonly reason?: string | null;
  /** For a row of a workbook. */
  readonly line?: number;
}

/** All of the decisions are recorded, or none. */
export function decide(
  review: Review,
  actor: ReviewActor,
  requests: readonly DecisionRequest[],
): ReviewChangeEvent[] {
  assertOpen(review);
  if (!isAdmin(actor) && actor.user === undefined)
    throw new LedgerError(
      'forbidden',
      'Deciding needs a key that is tied to a user, or the scope admin.',
    );
  const decisions = new Map<number, ItemDecision>();
  const issues: ValidationIssue[] = [];
  for (const [index, { item: id, decision, reason: text, line }] of requests.entries()) {
    const { number, item } = findItem(review, actor, id, line);
    const reason = text?.trim() || undefined;
    if (item.user !== undefined && item.user === actor.user) {
      throw new LedgerError(
        'forbidden',
        `${describeItem(id, line)} is your own access, so another must decide it.`,
      );
    }
    const place = line === undefined ? { index } : { line };
    if (decisions.has(number))
      issues.push({ ...place, field: 'item', message: `${id} is given twice` });
    if (item.privileged && reason === undefined)
      issues.push({
        ...place,
        field: 'reason',
        message: `is required, since ${id} is privileged access`,
      });
    decisions.set(number, { number, decision, reason });
  }
  assertNoIssues(issues);
  // A repeat is left out, so that a retry does not undo a sign-off.
  const fresh = [...decisions.values()].filter(({ number, decision, reason }) => {
    const last = review.stateOf(number).decision;
    const isSameActor = last?.user === actor.user && last?.sender === actor.id;
    return !isSameActor || last.decision !== decision || last.reason !== reason;
  });
  return recordDecisions(fresh, actor.user);
}

export function reassign(
  review: Review,
  actor: ReviewActor,
  { items, reviewer, reason }: { items: readonly string[]; reviewer: string; reason?: string },
): ReviewChangeEvent[] {
  assertOpen(review);
  const states = [...new Set(items)].map((id) => findItem(review, actor, id));
  const own = states.find(({ item }) => item.user === reviewer);
  if (own) {
    throw new LedgerError(
      'invalid-request',
      `The item ${review.itemId(own.number)} is about ${quote(reviewer)}, and nobody reviews their own access.`,
    );
  }
  const numbers = states.filter((state) => state.reviewer !== reviewer).map(({ number }) => number);
  return [...chunksOf(numbers, MAX_LIST_ITEMS)].map((part) => ({
    type: 'review.reassigned',
    data: { items: part, reviewer, reason, user: actor.user },
  }));
}

export function signOff(review: Review, { user }: ReviewActor): ReviewChangeEvent[] {
  assertOpen(review);
  const own = review.progress().find(({ reviewer }) => reviewer === user);
  if (user === undefined || !own)
    throw new LedgerError('forbidden', 'Only a reviewer signs off, and no item here is yours.');
  if (own.undecided > 0) {
    const items = formatCount(own.undecided, 'item');
    throw new LedgerError(
      'invalid-request',
      `You have ${items} to decide before you can sign off.`,
    );
  }
  return own.signOff ? [] : [{ type: 'review.signed-off', data: { user } }];
}

/** What nobody decided stays undecided: silence is never approval. */
export function close(review: Review, { user }: ReviewActor): ReviewChangeEvent[] {
  assertOpen(review);
  const { kept, revoked, undecided } = sumTotals(review.progress());
  return [{ type: 'review.closed', data: { kept, revoked, undecided, user } }];
}

export function assertNoIssues(issues: readonly ValidationIssue[]): void {
  const [first] = issues;
  if (!first) return;
  const place = first.line === undefined ? '' : ` on line ${first.line}`;
  const more = issues.length > 1 ? `, and ${formatCount(issues.length - 1, 'more problem')}` : '';
  throw new LedgerError(
    'invalid-request',
    `Nothing was recorded: ${first.field}${place} ${first.message}${more}.`,
    { errors: issues.slice(0, MAX_LISTED_ISSUES) },
  );
}

function assertOpen(review: Review): void {
  if (!review.closedBy()) return;
  throw new LedgerError(
    'review-closed',
    `The review ${review.id} is closed, and can no longer change.`,
  );
}

function findItem(review: Review, actor: ReviewActor, id: string, line?: number): ItemState {
  const number = review.itemNumber(id);
  if (number === undefined)
    throw new LedgerError(
      'unknown-item',
      `${describeItem(id, line)} is not in the review ${review.id}.`,
    );
  const state = review.stateOf(number);
  if (mayDecide(actor, state)) return state;
  throw new LedgerError('forbidden', `${describeItem(id, line)} is not yours to review.`);
}

function describeItem(id: string, line: number | undefined): string {
  return `The item ${quote(id)}${line === undefined ? '' : ` on line ${line}`}`;
}
