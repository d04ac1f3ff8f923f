import { ensureDefined, getOrAdd, type Position } from '@whocould/domain';
import type { EventChange, EventData, ReviewDecision, ReviewItem } from '@whocould/events';

export type ReviewChangeEvent = Extract<EventChange, { type: `review.${string}` }>;

/** Where and when an entry was written, and by which key or token. */
export interface Stamp {
  readonly position: Position;
  readonly time: string;
  readonly sender: string | null;
}

export type ReviewEntry = ReviewChangeEvent & Stamp;

export interface Decision extends Stamp {
  readonly decision: ReviewDecision;
  readonly reason?: string;
  /** The person who decided, if the sender is tied to one. */
  readonly user?: string;
}

export interface Reassignment extends Stamp {
  readonly reviewer: string;
  readonly reason?: string;
}

/** An item with what had been done to it by some position. */
export interface ItemState {
  readonly number: number;
  readonly item: ReviewItem;
  readonly reviewer: string | null;
  readonly reassignment: Reassignment | undefined;
  readonly decision: Decision | undefined;
  /** Whether somebody other than the reviewer of the time decided. */
  readonly isDecidedInPlace: boolean;
}

export interface Totals {
  items: number;
  kept: number;
  revoked: number;
  undecided: number;
}

export interface ReviewerProgress extends Totals {
  readonly reviewer: string | null;
  /** A sign-off lapses when one of the reviewer's items is decided or assigned after it. */
  readonly signOff: Stamp | undefined;
}

/** One review, as its entries in the log give it. It only grows, and can be read as of any position. */
export class Review {
  /** The entries after the start, in order. */
  readonly entries: ReviewEntry[] = [];
  readonly items: ReviewItem[] = [];
  private readonly decisions = new Map<number, Decision[]>();
  private readonly reassignments = new Map<number, Reassignment[]>();
  private readonly signOffs = new Map<string, Stamp[]>();
  private readonly reviewers = new Set<string | undefined>();
  private closing: (EventData['review.closed'] & Stamp) | undefined;

  constructor(
    readonly id: string,
    readonly start: EventData['review.started'],
    readonly started: Stamp,
  ) {}

  apply(entry: ReviewEntry): void {
    const { position, time, sender } = entry;
    const stamp = { position, time, sender };
    this.entries.push(entry);
    switch (entry.type) {
      case 'review.items-listed':
        for (const item of entry.data.items) {
          this.items.push(item);
          this.reviewers.add(item.reviewer);
        }
        break;
      case 'review.decided':
        addToEach(this.decisions, entry.data, stamp);
        break;
      case 'review.reassigned':
        addToEach(this.reassignments, entry.data, stamp);
        this.reviewers.add(entry.data.reviewer);
        break;
      case 'review.signed-off':
        getOrAdd(this.signOffs, entry.data.user, () => []).push(stamp);
        break;
      case 'review.closed':
        this.closing = { ...entry.data, ...stamp };
        break;
      case 'review.started':
        throw new Error('Broken invariant: a review has started twice.');
    }
  }

  /** Whether any item was ever given to this user. */
  hasHadReviewer(user: string): boolean {
    return this.reviewers.has(user);
  }

  closedBy(position: Position = Infinity): (EventData['review.closed'] & Stamp) | undefined {
    return this.closing && this.closing.position <= position ? this.closing : undefined;
  }

  itemId(number: number): string {
    return `${this.id}-${number}`;
  }

  /** Undefined for an id that is not one of this review's. */
  itemNumber(id: string): number | undefined {
    const number = Number(id.slice(this.id.length + 1));
    return this.items[number - 1] && this.itemId(number) === id ? number : undefined;
  }

  stateOf(number: number, position: Position = Infinity): ItemState {
    const item = ensureDefined(this.items[number - 1], 'an item of a review');
    const reassignments = this.reassignments.get(number);
    const reassignment = lastBy(reassignments, position);
    const decision = lastBy(this.decisions.get(number), position);
    const reviewerThen = decision && (lastBy(reassignments, decision.position) ?? item).reviewer;
    return {
      number,
      item,
      reviewer: (reassignment ?? item).reviewer ?? null,
      reassignment,
      decision,
      isDecidedInPlace: decision !== undefined && (decision.user ?? null) !== reviewerThen,
    };
  }

  *states(position: Position = Infinity, after = 0): Generator<ItemState> {
    for (let number = after + 1; number <= this.items.length; number++)
      yield this.stateOf(number, position);
  }

  progress(position: Position = Infinity): ReviewerProgress[] {
    const byReviewer = new Map<string | null, Totals & { touched: Position }>();
    for (const { reviewer, decision, reassignment } of this.states(position)) {
      const totals = getOrAdd(byReviewer, reviewer, () => ({ ...sumTotals([]), touched: 0 }));
      totals.items++;
      totals[decision ? TOTAL_OF[decision.decision] : 'undecided']++;
      totals.touched = Math.max(
        totals.touched,
        decision?.position ?? 0,
        reassignment?.position ?? 0,
      );
    }
    return [...byReviewer].map(([reviewer, { touched, ...totals }]) => {
      const last = reviewer === null ? undefined : lastBy(this.signOffs.get(reviewer), position);
      return { reviewer, ...totals, signOff: last && last.position > touched ? last : undefined };
    });
  }
}

const TOTAL_OF = { keep: 'kept', revoke: 'revoked' } as const;

export function sumTotals(parts: readonly Totals[]): Totals {
  const sum = (field: keyof Totals): number => parts.reduce((all, part) => all + part[field], 0);
  return {
    items: sum('items'),
    kept: sum('kept'),
    revoked: sum('revoked'),
    undecided: sum('undecided'),
  };
}

/** What identifies an item across reviews. */
export function placeKey({ user, space, resource }: Omit<ReviewItem, 'routes'>): string {
  return `${user ?? ''}\0${space ?? ''}\0${resource ?? ''}`;
}

function addToEach<Data extends { items: number[] }>(
  lists: Map<number, (Omit<Data, 'items'> & Stamp)[]>,
  { items, ...data }: Data,
  stamp: Stamp,
): void {
  const record = { ...data, ...stamp };
  for (const number of items) getOrAdd(lists, number, () => []).push(record);
}

function lastBy<T extends Stamp>(list: T[] | undefined, position: Position): T | undefined {
  return list?.findLast((each) => each.position <= position);
}
