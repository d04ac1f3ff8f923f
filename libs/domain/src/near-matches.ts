import { distance } from 'fastest-levenshtein';
import { folded, listed, quoted } from './text';

const MAX_MATCHES = 5;
const MIN_FRAGMENT_LENGTH = 3;

/** The items that a slip of the keyboard, or a part of a name, could have meant. Nearest first. */
export function nearest<T>(wanted: string, items: Iterable<T>, textOf: (item: T) => string): T[] {
  const needle = folded(wanted);
  const tolerance = Math.min(4, Math.max(2, Math.floor(needle.length / 3)));
  const scored: [score: number, item: T][] = [];
  for (const item of items) {
    const text = folded(textOf(item));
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

export function nearMatches(wanted: string, names: Iterable<string>): string[] {
  return nearest(wanted, names, (name) => name);
}

/** A sentence to append to a message, or nothing where there is no match. */
export function didYouMean(matches: readonly string[]): string {
  return matches.length === 0 ? '' : ` Did you mean ${listed(matches.map(quoted), 'or')}?`;
}

export function editsBetween(a: string, b: string): number {
  return distance(a, b);
}
