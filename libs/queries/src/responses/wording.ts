import { formatTime } from '@whocould/domain';
import type { Caveat, RecordFields, ResourceFields, SpaceFields } from './shared-schemas';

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

/** What weakens an answer as a whole, in sentences. */
export function caveatsOf(answer: RecordFields & { caveats?: readonly Caveat[] }): string[] {
  const { beforeRecord, recordStart, caveats = [] } = answer;
  const messages = caveats.map(({ message }) => message);
  if (beforeRecord || recordStart === undefined) return messages;
  const beginning = recordStart
    ? `The record begins on ${readable(recordStart)}.`
    : 'The ledger had recorded nothing about access by then.';
  return [beginning, ...messages];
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

export function readableTime(time: number): string {
  return readable(formatTime(time));
}
