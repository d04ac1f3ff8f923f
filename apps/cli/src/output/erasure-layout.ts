import { formatCount, formatList, quote } from '@whocould/domain';
import type { ErasureResponse } from '@whocould/erasure';
import type { ErasureSummary } from '@whocould/storage';
import { defineTable, type Layout } from './layout';

export const ERASURE_LAYOUT: Layout<ErasureResponse> = {
  opening: (response) => {
    const { dryRun, erasure, texts, redacted, records, within, remaining } = response;
    const rows = Object.entries(records).map(
      ([table, count]) => `${formatCount(count, 'row')} of ${table}`,
    );
    const places = formatList([`${formatCount(redacted, 'event')} of the log`, ...rows], 'and');
    return [
      dryRun
        ? `A dry run, which changed nothing. It would redact ${places}.`
        : `Redacted ${places}. The erasure is at position ${erasure ?? 0}.`,
      ...section(dryRun ? 'This would go:' : 'This is gone:', texts.map(quote)),
      ...section('It also stands within:', within.map(describePlace)),
      ...section('This remains:', remaining.map(describePlace)),
      '',
      describeWhatStays(response),
    ];
  },
  closing: ({ notes }) => notes,
  csv: defineTable('outcome text field where count', ({ texts, within, remaining }) => [
    ...texts.map((text) => ({ outcome: 'erased', text })),
    ...within.map((place) => ({ outcome: 'changed', ...place })),
    ...remaining.map((place) => ({ outcome: 'remains', ...place })),
  ]),
  warnings: ({ notes }) => notes,
};

function describeWhatStays({ dryRun, user, isUser, pseudonym }: ErasureResponse): string {
  const stays = dryRun ? 'would stay' : 'stays';
  const newId = dryRun && user === pseudonym ? 'a pseudonym' : isUser ? `--user ${user}` : user;
  return isUser
    ? `Their access ${stays} on record under ${newId}.`
    : `No user has this id. What they did ${stays} on record under ${newId}. If they have an account under another id, erase that user too.`;
}

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', heading, ...lines.map((line) => `  ${line}`)];
}

function describePlace({ text, field, where, count }: ErasureResponse['within'][number]): string {
  return `${quote(text)} in ${field}, at ${where}${count > 1 ? ` and ${count - 1} more` : ''}`;
}

/** For `verify`. A signature covers the entries up to `signedTo`. */
export function describeErasures(
  erasures: readonly ErasureSummary[] = [],
  signedTo = Infinity,
): string[] {
  if (erasures.length === 0) return [];
  return [
    ...erasures.map(
      ({ position, end, recordedAt, actor, user, reason, redacted }) =>
        `The erasure at position ${position} redacted ${formatCount(redacted, 'event')}: ${JSON.stringify(user)}, by ${actor ?? 'nobody on record'} at ${recordedAt}, for ${JSON.stringify(reason)}.` +
        (end > signedTo
          ? ' No signature that was checked covers this erasure, so check a later checkpoint too.'
          : ''),
    ),
    'A redacted event is vouched for by its erasure, not by a checkpoint from before it.',
  ];
}
