import { type Static, Type } from '@sinclair/typebox';
import { GRANT_PATH_KINDS } from '@whocould/domain';
import { REVIEW_CHANGES, REVIEW_DECISIONS } from '@whocould/events';
import {
  COUNT,
  describedObject,
  nullable,
  NULLABLE_TEXT,
  NULLABLE_TIME,
  oneOf,
  PAGE,
  POSITION,
  recordOf,
  TEXT,
  TEXTS,
  TIME,
} from '@whocould/queries';
import { REMOVAL_STATUSES } from './items/removal-status';

const FLAG = Type.Boolean();
const DECISION = oneOf(REVIEW_DECISIONS);
const TOTALS = { items: COUNT, kept: COUNT, revoked: COUNT, undecided: COUNT };

const ACCESS = {
  user: Type.Union([TEXT, Type.Null()], { description: 'Null for a grant to everyone' }),
  userName: NULLABLE_TEXT,
  userEmail: NULLABLE_TEXT,
  space: Type.Union([TEXT, Type.Null()], { description: 'Null for admin roles' }),
  spaceName: NULLABLE_TEXT,
  resource: NULLABLE_TEXT,
  resourceName: NULLABLE_TEXT,
  routes: Type.Array(
    Type.Object({
      kind: oneOf(GRANT_PATH_KINDS),
      role: TEXT,
      roleLabel: TEXT,
      groups: Type.Array(Type.Object({ group: TEXT, groupName: NULLABLE_TEXT })),
      since: TIME,
      until: NULLABLE_TIME,
      event: COUNT,
      text: TEXT,
    }),
  ),
  since: TIME,
  disabled: FLAG,
  privileged: FLAG,
  licence: NULLABLE_TEXT,
  missing: TEXTS,
};

const ITEM = Type.Object({
  id: TEXT,
  ...ACCESS,
  permissions: Type.String({ description: "A key of the page's `permissions`" }),
  lastUsed: NULLABLE_TIME,
  change: nullable(oneOf(REVIEW_CHANGES)),
  lastRoles: TEXTS,
  lastDecision: nullable(DECISION),
  reviewer: NULLABLE_TEXT,
  reviewerName: NULLABLE_TEXT,
  reassignedBy: NULLABLE_TEXT,
  decision: nullable(DECISION),
  reason: NULLABLE_TEXT,
  decidedAt: NULLABLE_TIME,
  decidedBy: Type.Union([TEXT, Type.Null()], { description: 'The user, or else the key' }),
  decidedByName: NULLABLE_TEXT,
  decidedInPlace: FLAG,
  removal: nullable(oneOf(REMOVAL_STATUSES)),
  removalSince: NULLABLE_TIME,
  steps: Type.Array(TEXT, { description: 'What is left to remove in the source system' }),
});

const ITEM_PAGE = {
  items: Type.Array(ITEM),
  permissions: recordOf(Type.Object({ summary: TEXT, actions: TEXTS })),
  useNote: Type.String({ description: 'Which period the record of use covers' }),
  ...PAGE,
  at: TIME,
};

const OUTLINE = {
  id: TEXT,
  name: TEXT,
  status: oneOf(['open', 'closed']),
  due: TIME,
  overdue: Type.Boolean({ description: 'Whether it was not closed by its due time' }),
  at: TIME,
  populationPosition: COUNT,
  spaces: nullable(TEXTS),
  startedAt: TIME,
  startedBy: NULLABLE_TEXT,
  closedAt: NULLABLE_TIME,
  closedBy: NULLABLE_TEXT,
  totals: Type.Object(TOTALS, { description: 'Of the items that the caller may see' }),
};

const REVIEW = describedObject('A review, its sources and its progress', {
  ...OUTLINE,
  seesAll: Type.Boolean({ description: 'False if the caller sees only their own items' }),
  policy: TEXT,
  sources: Type.Array(TEXT, { description: 'The state of the sources at the start' }),
  caveats: Type.Array(Type.Object({ kind: TEXT, message: TEXT })),
  reviewers: Type.Array(
    Type.Object({
      reviewer: NULLABLE_TEXT,
      reviewerName: NULLABLE_TEXT,
      ...TOTALS,
      signedOffAt: NULLABLE_TIME,
    }),
  ),
  position: POSITION,
});

const LATE_CHANGE = Type.Object({
  change: oneOf(['added', 'removed', 'changed']),
  item: NULLABLE_TEXT,
  ...ACCESS,
});

/** The OpenAPI schemas of the routes for reviews. */
export const REVIEW_SCHEMAS = {
  NewReview: Type.Object({
    name: TEXT,
    due: Type.String({ description: 'A time, or a date, which includes that whole day' }),
    spaces: Type.Optional(TEXTS),
    at: Type.Optional(TEXT),
    tz: Type.Optional(TEXT),
    reviewer: Type.Optional(TEXT),
    deputy: Type.Optional(TEXT),
  }),
  ReviewDecisions: Type.Array(
    Type.Object({ item: TEXT, decision: DECISION, reason: Type.Optional(NULLABLE_TEXT) }),
  ),
  ReviewReassignment: Type.Object({ items: TEXTS, reviewer: TEXT, reason: Type.Optional(TEXT) }),
  ReviewReceipt: Type.Object({ recorded: COUNT, position: POSITION }),
  Review: REVIEW,
  Reviews: Type.Object({ items: Type.Array(Type.Object(OUTLINE)), ...PAGE }),
  ReviewItems: Type.Object(ITEM_PAGE),
  ReviewRemovals: Type.Object({
    ...ITEM_PAGE,
    counts: Type.Object({ pending: COUNT, verified: COUNT, returned: COUNT }),
  }),
  ReviewLateChanges: Type.Object({ items: Type.Array(LATE_CHANGE), count: COUNT, ...PAGE }),
};

type Response<Name extends keyof typeof REVIEW_SCHEMAS> = Static<(typeof REVIEW_SCHEMAS)[Name]>;
export type ReviewResponse = Response<'Review'>;
export type ReviewsResponse = Response<'Reviews'>;
export type ReviewReceipt = Response<'ReviewReceipt'>;
export type ItemsResponse = Response<'ReviewItems'>;
export type RemovalsResponse = Response<'ReviewRemovals'>;
export type LateChangesResponse = Response<'ReviewLateChanges'>;
export type ItemFields = Static<typeof ITEM>;
export type LateChangeFields = Static<typeof LATE_CHANGE>;
export type AccessFields = Pick<ItemFields, keyof typeof ACCESS>;
