import { getObject } from '../events/fields';
import { linkOf, parseQueryString } from '../events/pages';
import { DEFAULT_PAGE_SIZE } from './lists';
import type { ParsedPart } from './overlapping-parts';

/** A bare array has no links. One of exactly a page's size is probably just the first page. */
const PAGE_SIZES = [10, DEFAULT_PAGE_SIZE, 100];
const CURSORS = ['next', 'prev', 'page'];
const HARMLESS_PARAMETERS = [
  'limit',
  'sort',
  'fields',
  'totalResults',
  'systemGroups',
  'noActions',
  ...CURSORS,
];

/** The reason why the parts may not be the whole list, or undefined if they are. */
export function describeGap(parts: readonly ParsedPart[], count: number): string | undefined {
  const pages = parts.flatMap(({ page }) => (page ? [page] : []));
  if (!pages.some((page) => 'links' in page || 'totalResults' in page || 'meta' in page))
    return PAGE_SIZES.includes(count)
      ? `it has exactly ${count} rows, the size of one page`
      : undefined;

  const selfQueries = pages.map((page) => parseQueryString(linkOf(page, 'self')));
  const nexts = pages.flatMap((page) => linkOf(page, 'next') ?? []).map(parseQueryString);
  const cursorOf = (query: URLSearchParams): string =>
    CURSORS.map((name) => query.get(name) ?? '').join('');
  const total = Math.max(
    ...pages.map((page) => Number(page.totalResults ?? getObject(page, 'meta').count ?? 0)),
  );
  if (selfQueries.some((query) => [...query].some(([name, value]) => !isHarmless(name, value))))
    return 'it was filtered';
  if (total > count) return `it has ${count} of ${total} rows`;
  if (
    !pages.some(
      (page, index) =>
        !linkOf(page, 'prev') && cursorOf(selfQueries[index] ?? new URLSearchParams()) === '',
    )
  ) {
    return 'its first page is missing';
  }
  const cursors = selfQueries.map(cursorOf).filter(Boolean);
  if (cursors.length === 0 && nexts.length > 0 && nexts.length < pages.length) {
    const prevs = pages.flatMap((page) => linkOf(page, 'prev') ?? []).map(parseQueryString);
    return areConsecutive(prevs.map(cursorOf), nexts.map(cursorOf))
      ? undefined
      : 'its links do not show that no page is missing';
  }
  const isUnfollowed =
    nexts.length === pages.length ||
    (cursors.length > 0 && nexts.some((next) => !cursors.includes(cursorOf(next))));
  return isUnfollowed ? 'a page links to one that is not here' : undefined;
}

function isHarmless(name: string, value: string): boolean {
  if (name !== 'resourceType') return HARMLESS_PARAMETERS.includes(name);
  return value.split(',').includes('app');
}

/** Pages without a `self` link are checked by page number: page n must link to n + 1, and n + 1 back to n. */
function areConsecutive(prevs: readonly string[], nexts: readonly string[]): boolean {
  const [before, after] = [prevs, nexts].map((cursors) =>
    cursors.map(Number).sort((a, b) => a - b),
  );
  const first = before?.[0] ?? NaN;
  return (
    first <= 1 &&
    prevs.length === nexts.length &&
    nexts.every((_, n) => before?.[n] === first + n && after?.[n] === first + n + 1)
  );
}
