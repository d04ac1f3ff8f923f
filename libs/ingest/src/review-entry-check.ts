import {
  type EventIdentity,
  isReviewSource,
  REVIEW_EVENT_TYPES,
  type ValidationIssue,
} from '@whocould/domain';
import type { EventEnvelope } from '@whocould/events';

/** A review's entries say who decided what, so nobody may send one, take its id, or retract it. */
export function validateNotReviewEntry({ type, source, data }: EventEnvelope): ValidationIssue[] {
  const message =
    'belongs to a review, whose entries the ledger writes itself and never takes back';
  if (REVIEW_EVENT_TYPES.includes(type)) return [{ field: 'type', message }];
  if (isReviewSource(source)) return [{ field: 'source', message }];
  const isRetraction = type === 'event.retracted' && isReviewSource((data as EventIdentity).source);
  return isRetraction ? [{ field: 'data.source', message }] : [];
}
