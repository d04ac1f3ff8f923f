import { GRANT_PATH_KINDS, type GrantPathKind } from '@whocould/domain';
import {
  BOOLEAN,
  type FieldRule,
  ID,
  listOf,
  objectOf,
  oneOf,
  Optional,
  Required,
  TEXT,
  TIMESTAMP,
  USER_ID,
} from '@whocould/validation';
import { defineEvent } from '../event-family';

export const REVIEW_DECISIONS = ['keep', 'revoke'] as const;
export type ReviewDecision = (typeof REVIEW_DECISIONS)[number];

export const REVIEW_CHANGES = ['new', 'changed', 'same'] as const;
export type ReviewChange = (typeof REVIEW_CHANGES)[number];

const COUNT: FieldRule = {
  findError: (value) =>
    Number.isSafeInteger(value) && (value as number) >= 0 ? undefined : 'must be a whole number',
  schema: { type: 'integer', minimum: 0 },
};

/** One way in which a role is held. */
export class ReviewRoute {
  @Required(oneOf(...GRANT_PATH_KINDS)) kind!: GrantPathKind;
  @Required(ID) role!: string;
  /** From the user's own group to the one that holds the role. */
  @Optional(listOf(ID)) groups?: string[];
  @Required(TIMESTAMP) since!: string;
  @Optional(TIMESTAMP) until?: string;
  /** The position of the grant. */
  @Required(COUNT) event!: number;
}

/** All that one user holds in one place. It has ids and no names, so that little needs erasing. */
export class ReviewItem {
  /** Left out for a grant to everyone. */
  @Optional(USER_ID) user?: string;
  /** Left out for admin roles, which reach into every space. */
  @Optional(ID) space?: string;
  @Optional(ID) resource?: string;
  @Required(listOf(objectOf(ReviewRoute))) routes!: ReviewRoute[];
  @Optional(ID) spaceType?: string;
  @Optional(ID) licence?: string;
  @Optional(BOOLEAN) disabled?: boolean;
  @Optional(BOOLEAN) privileged?: boolean;
  /** What the record lacks to say what the roles permit. */
  @Optional(listOf(ID)) missing?: string[];
  @Optional(USER_ID) reviewer?: string;
  /** Left out if no earlier review covered this place. */
  @Optional(oneOf(...REVIEW_CHANGES)) change?: ReviewChange;
  @Optional(listOf(ID)) lastRoles?: string[];
  @Optional(oneOf(...REVIEW_DECISIONS)) lastDecision?: ReviewDecision;
}

class ReviewCaveat {
  @Required(ID) kind!: string;
  @Required(TEXT) message!: string;
}

class FindingCount {
  @Required(ID) kind!: string;
  @Required(COUNT) count!: number;
}

/** The latest date of a list, or the latest snapshot. */
class ReviewSource {
  @Optional(ID) list?: string;
  @Required(TIMESTAMP) asOf!: string;
  @Required(BOOLEAN) doubted!: boolean;
}

class ReviewStarted {
  @Required(TEXT) name!: string;
  @Required(TIMESTAMP) due!: string;
  @Required(TIMESTAMP) at!: string;
  @Required(COUNT) position!: number;
  @Optional(listOf(ID)) spaces?: string[];
  @Required(ID) policy!: string;
  @Required(COUNT) items!: number;
  /** The time of the latest event about access. */
  @Optional(TIMESTAMP) lastEventAt?: string;
  @Required(listOf(objectOf(ReviewSource))) sources!: ReviewSource[];
  @Required(listOf(objectOf(FindingCount))) findings!: FindingCount[];
  @Required(listOf(objectOf(ReviewCaveat))) caveats!: ReviewCaveat[];
}

class ItemsListed {
  @Required(listOf(objectOf(ReviewItem))) items!: ReviewItem[];
}

/** The event's `userid` is the key or token. `user` is the person whom it is tied to, if any. */
class ActorData {
  @Optional(USER_ID) user?: string;
}

/** Items are numbered from 1, in the order in which they were listed. */
class ItemsData extends ActorData {
  @Required(listOf(COUNT)) items!: number[];
  @Optional(TEXT) reason?: string;
}

class ItemsDecided extends ItemsData {
  @Required(oneOf(...REVIEW_DECISIONS)) decision!: ReviewDecision;
}

class ItemsReassigned extends ItemsData {
  @Required(USER_ID) reviewer!: string;
}

class SignedOff {
  @Required(USER_ID) user!: string;
}

class ReviewClosed extends ActorData {
  @Required(COUNT) kept!: number;
  @Required(COUNT) revoked!: number;
  @Required(COUNT) undecided!: number;
}

/** The ledger writes these itself, and accepts them from outside only in an export. They change no access. */
export const REVIEW_EVENTS = {
  'review.items-listed': defineEvent({ shape: ItemsListed, facts: () => [] }),
  'review.started': defineEvent({ shape: ReviewStarted, facts: () => [] }),
  'review.decided': defineEvent({ shape: ItemsDecided, facts: () => [] }),
  'review.reassigned': defineEvent({ shape: ItemsReassigned, facts: () => [] }),
  'review.signed-off': defineEvent({ shape: SignedOff, facts: () => [] }),
  'review.closed': defineEvent({ shape: ReviewClosed, facts: () => [] }),
};
