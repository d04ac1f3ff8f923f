import { distinct } from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import { placeKey, type Review } from '../log/review';

export interface ItemDifference {
  readonly change: 'added' | 'removed' | 'changed';
  readonly item: ReviewItem;
  /** The reviewed item, unless the review lacked it. */
  readonly number?: number;
}

export function rolesIn({ routes }: ReviewItem): string[] {
  return distinct(routes.map(({ role }) => role)).sort();
}

function describeRoutes({ routes }: ReviewItem): string {
  return JSON.stringify(routes.map(({ kind, role, groups }) => [kind, role, groups]).sort());
}

/** All that a reviewer's decision rested on, but for the dates. */
function describeAccess(item: ReviewItem): string {
  return JSON.stringify([describeRoutes(item), item.disabled, item.licence, item.spaceType]);
}

/** Notes what changed since an earlier review, on the items that it covered. Returns the other items. */
export function compareWithEarlier(items: readonly ReviewItem[], earlier: Review): ReviewItem[] {
  const spaces = earlier.start.spaces && new Set(earlier.start.spaces);
  const numbers = new Map(earlier.items.map((item, index) => [placeKey(item), index + 1]));
  const uncovered: ReviewItem[] = [];
  for (const item of items) {
    const number = numbers.get(placeKey(item));
    if (item.space !== undefined && spaces?.has(item.space) === false) uncovered.push(item);
    else if (number === undefined) item.change = 'new';
    else {
      const { item: before, decision } = earlier.stateOf(number);
      item.change = describeRoutes(before) === describeRoutes(item) ? 'same' : 'changed';
      if (item.change === 'changed') item.lastRoles = rolesIn(before);
      item.lastDecision = decision?.decision;
    }
  }
  return uncovered;
}

/** How the population of the same instant, as it is known now, differs from the reviewed one. */
export function findDifferences(
  reviewed: readonly ReviewItem[],
  known: readonly ReviewItem[],
): ItemDifference[] {
  const unmatched = new Map(known.map((item) => [placeKey(item), item]));
  const differences: ItemDifference[] = [];
  for (const [index, item] of reviewed.entries()) {
    const now = unmatched.get(placeKey(item));
    unmatched.delete(placeKey(item));
    if (!now) differences.push({ change: 'removed', item, number: index + 1 });
    else if (describeAccess(now) !== describeAccess(item))
      differences.push({ change: 'changed', item: now, number: index + 1 });
  }
  for (const item of unmatched.values()) differences.push({ change: 'added', item });
  return differences;
}
