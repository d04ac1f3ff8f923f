import { distance } from 'fastest-levenshtein';
import { foldCase, formatList, quote } from './text';

const MAX_MATCHES = 5;
const MIN_FRAGMENT_LENGTH = 3;

/** The items that a typo or a partial name could have meant, closest first. */
export function findNearest<T>(
  wanted: string,
  items: Iterable<T>,
  textOf: (item: T) => string,
): T[] {
  const needle = foldCase(wanted);
  const tolerance = Math.min(4, Math.max(2, Math.floor(needle.length / 3)));
  const scored: [score: number, item: T][] = [];
  for (const item of items) {
    const text = foldCase(textOf(item));
    const comparable = Math.abs(text.length - needle.length) <= tolerance;
    const edits = comparable ? distance(needle, text) : Infinity;
    if (edits <= tolerance && edits < Math.max(needle.length, 2)) scored.push([edits, item]);
    else if (needle.length >= MIN_FRAGMENT_LENGTH && text.includes(needle)) {
      scored.push([tolerance + 1, item]);
    }
  }
  return scored
    .sort(([a], [b]) => a - b)
    .slice(0, MAX_MATCHES)
    .map(([, item]) => item);
}

export function findSimilarNames(wanted: string, names: Iterable<string>): string[] {
  return findNearest(wanted, names, (name) => name);
}

/** A sentence to append to a message, or nothing where there is no match. */
export function didYouMean(matches: readonly string[]): string {
  return matches.length === 0 ? '' : ` Did you mean ${formatList(matches.map(quote), 'or')}?`;
}

export function editDistance(a: string, b: string): number {
  return distance(a, b);
}
