export const REVIEW_EVENT_TYPES: readonly string[] = [
  'review.items-listed',
  'review.started',
  'review.decided',
  'review.reassigned',
  'review.signed-off',
  'review.closed',
];

/** The source of every review's start. The event's id is the review's. */
export const REVIEWS_SOURCE = 'whocould/reviews';

/** The source of a review's other entries. Their ids count from 1, so a missing one shows. */
export function reviewSource(review: string): string {
  return `${REVIEWS_SOURCE}/${review}`;
}

export function isReviewSource(source: string): boolean {
  return source === REVIEWS_SOURCE || source.startsWith(`${REVIEWS_SOURCE}/`);
}
