import { formatTime, formatWallClock } from '@whocould/domain';
import type {
  Caveat,
  RecordFields,
  ResourceFields,
  SpaceFields,
  UsageCoverage,
} from './shared-schemas';

/** "Finance", or "Budget of Finance". */
export function formatSpaceOrResource({
  space,
  spaceName,
  resource,
  resourceName,
  locations = [],
}: SpaceFields & ResourceFields): string {
  if (locations.length > 1) return resourceName ?? resource ?? space;
  return resource === undefined
    ? (spaceName ?? space)
    : `${resourceName ?? resource} of ${spaceName ?? space}`;
}

/** An answer's caveats as sentences, preceded by where the record begins if the answer states that. */
export function caveatMessages(answer: RecordFields & { caveats?: readonly Caveat[] }): string[] {
  const { beforeRecord, recordStart, caveats = [] } = answer;
  const messages = caveats.map(({ message }) => message);
  if (beforeRecord || recordStart === undefined) return messages;
  const beginning = recordStart
    ? `The record begins on ${formatReadableIso(recordStart)}.`
    : 'The ledger had recorded nothing about access by then.';
  return [beginning, ...messages];
}

/** An action as words that can follow "could". */
export function formatActionPhrase({ action, label }: { action: string; label: string }): string {
  if (label === action) return `do ${action}`;
  return `${label.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase())} (${action})`;
}

/** "2026-03-01 09:00 UTC", with seconds only where there are any. */
export function formatReadableIso(time: string, zone = 'UTC'): string {
  return `${formatWallClock(time, zone)} ${zone}`;
}

export function formatReadableTime(time: number): string {
  return formatReadableIso(formatTime(time));
}

export function describeUsageCoverage(coverage: UsageCoverage): string {
  if (!coverage)
    return 'The ledger has no record of use, which does not mean that nothing was used.';
  return `The record of use covers ${formatReadableIso(coverage.from)} to ${formatReadableIso(coverage.to)}, and says nothing of other times.`;
}
