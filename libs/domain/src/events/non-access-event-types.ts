import { REVIEW_EVENT_TYPES } from './review-entries';
import { ERASURE_TYPE, REDACTIONS_TYPE } from './erasure';

/** Event types that may carry any date, and so are ignored in finding when the access history starts. */
export const NON_ACCESS_EVENT_TYPES: readonly string[] = [
  ...REVIEW_EVENT_TYPES,
  'policy.adopted',
  'tenant.configured',
  'event.retracted',
  ERASURE_TYPE,
  REDACTIONS_TYPE,
];
