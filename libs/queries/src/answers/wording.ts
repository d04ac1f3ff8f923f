import type { RecordFields, ResourceFields, SpaceFields } from '.';

/** No cell can start a formula, whichever separator a spreadsheet program splits on. */
export const SAFE_CSV = { escape_formulas: true, quoted_match: /[\r\n;\t]/ };

/** "Finance", or "Budget of Finance". */
export function placeOf({
  space,
  spaceName,
  resource,
  resourceName,
}: SpaceFields & ResourceFields): string {
  return resource === undefined
    ? (spaceName ?? space)
    : `${resourceName ?? resource} of ${spaceName ?? space}`;
}

/** What weakens an answer as a whole. */
export function caveatsOf(answer: RecordFields & ResourceFields): string[] {
  const { beforeRecord, recordStart, baseline, resourceOnRecord } = answer;
  const begins = recordStart ? `, which begins on ${readable(recordStart)}` : '';
  return [
    beforeRecord &&
      `This reaches back before the record${begins}. The ledger knows nothing of that time.`,
    !beforeRecord && recordStart && `The record begins on ${readable(recordStart)}.`,
    !beforeRecord &&
      recordStart === null &&
      'The ledger had recorded nothing about access by then.',
    baseline !== undefined &&
      `This reaches back before the first snapshot, of ${readable(baseline)}. Access that no event mentions is missing until then.`,
    resourceOnRecord === false &&
      'No share names that resource, so only membership counted. Check its spelling.',
  ].filter((sentence) => typeof sentence === 'string');
}

/** An action as words that can follow "could". */
export function phraseOf({ action, label }: { action: string; label: string }): string {
  if (label === action) return `do ${action}`;
  return `${label.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase())} (${action})`;
}

/** "2026-03-01 09:00 UTC", with seconds only where there are any. */
export function readable(time: string): string {
  return `${time.replace('T', ' ').replace(/(:00)?\.000Z$|Z$/, '')} UTC`;
}
