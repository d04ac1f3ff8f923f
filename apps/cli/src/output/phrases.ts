import { counted } from '@whocould/domain';
import { caveatsOf, type UserFields, type VerdictFields } from '@whocould/queries';

export const [USER, SPACE] = ['user userName userEmail', 'space spaceName'];

export const person = ({ user, userName }: UserFields): string => userName ?? user;
export const brief = (time: string | null | undefined): string => time?.replace('.000Z', 'Z') ?? '';

export function noteOf(page: { note?: string | null } & Parameters<typeof caveatsOf>[0]): string[] {
  return [...caveatsOf(page), ...(page.note ? [`Note: ${page.note}`] : [])];
}

export function verdict({ decision, missing }: VerdictFields): string {
  return missing ? `${decision} (missing: ${missing.join(', ')})` : decision;
}

export function timeOf({
  at,
  from,
  to,
}: {
  at?: string;
  from?: string | null;
  to?: string | null;
}): string {
  if (at) return `at ${brief(at)}`;
  return (
    [from && `from ${brief(from)}`, to && `until ${brief(to)}`].filter(Boolean).join(' ') ||
    'at any time'
  );
}

export function tally(count: number, noun: string, { position }: { position: number }): string {
  return `${counted(count, noun)}, as known at position ${position}.`;
}
