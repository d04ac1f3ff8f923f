import { chunksOf, getOrAdd, LedgerError } from '@whocould/domain';
import type { CloudEvent, ReviewDecision, ReviewItem } from '@whocould/events';
import type { LogEntry } from '@whocould/storage';
import { MAX_LIST_ITEMS } from '@whocould/validation';
import type { ReviewChangeEvent, ReviewEntry } from './review';

/** Small enough for one append to EventStoreDB, even at three bytes a character. */
const MAX_ENTRY_CHARACTERS = 250_000;

export interface ItemDecision {
  readonly number: number;
  readonly decision: ReviewDecision;
  readonly reason: string | undefined;
}

export function parseReviewEntry({
  position,
  event,
}: Pick<LogEntry, 'position' | 'event'>): ReviewEntry {
  const { type, data, time, userid = null } = JSON.parse(event) as CloudEvent;
  return { type, data, position, time, sender: userid } as ReviewEntry;
}

/** Splits a population into entries of a bounded size. */
export function* listItems(items: readonly ReviewItem[]): Generator<ReviewChangeEvent> {
  let part: ReviewItem[] = [];
  let characters = 0;
  for (const item of items) {
    const { length } = JSON.stringify(item);
    if (length > MAX_ENTRY_CHARACTERS) {
      throw new LedgerError(
        'too-large',
        `One item has ${item.routes.length} routes, which is more than an entry of the log holds.`,
      );
    }
    if (characters + length > MAX_ENTRY_CHARACTERS) {
      yield { type: 'review.items-listed', data: { items: part } };
      part = [];
      characters = 0;
    }
    part.push(item);
    characters += length;
  }
  if (part.length > 0) yield { type: 'review.items-listed', data: { items: part } };
}

/** Items with the same decision and reason share an entry, so a bulk decision stays small. */
export function recordDecisions(
  decisions: readonly ItemDecision[],
  user: string | undefined,
): ReviewChangeEvent[] {
  const groups = new Map<string, ItemDecision & { numbers: number[] }>();
  for (const each of decisions) {
    const key = `${each.decision} ${each.reason ?? ''}`;
    getOrAdd(groups, key, () => ({ ...each, numbers: [] })).numbers.push(each.number);
  }
  return [...groups.values()].flatMap(({ decision, reason, numbers }) =>
    [...chunksOf(numbers, MAX_LIST_ITEMS)].map((items): ReviewChangeEvent => ({
      type: 'review.decided',
      data: { items, decision, reason, user },
    })),
  );
}
