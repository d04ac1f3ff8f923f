import { formatCount } from '@whocould/domain';
import { caveatMessages, type UserFields, type VerdictFields } from '@whocould/queries';

export const USER_COLUMNS = 'user userName userEmail';
export const SPACE_COLUMNS = 'space spaceName';

export const formatUser = ({ user, userName }: UserFields): string => userName ?? user;
export const formatShortTime = (time: string | null | undefined): string =>
  time?.replace('.000Z', 'Z') ?? '';

export function noteLines(
  page: { note?: string | null } & Parameters<typeof caveatMessages>[0],
): string[] {
  return [...caveatMessages(page), ...(page.note ? [`Note: ${page.note}`] : [])];
}

export function formatVerdict({ decision, missing }: VerdictFields): string {
  return missing ? `${decision} (missing: ${missing.join(', ')})` : decision;
}

export function formatTimeRange({
  at,
  from,
  to,
}: {
  at?: string;
  from?: string | null;
  to?: string | null;
}): string {
  if (at) return `at ${formatShortTime(at)}`;
  return (
    [from && `from ${formatShortTime(from)}`, to && `until ${formatShortTime(to)}`]
      .filter(Boolean)
      .join(' ') || 'at any time'
  );
}

export function formatTotal(
  count: number,
  noun: string,
  { position }: { position: number },
): string {
  return `${formatCount(count, noun)}, as known at position ${position}.`;
}
