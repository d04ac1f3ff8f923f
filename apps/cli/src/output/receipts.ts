import { counted, quoted } from '@whocould/domain';
import type { IdReport, Outcome } from '@whocould/ingest';
import type { Round, SnapshotOutcome } from '@whocould/qlik';
import { describeIssue } from '../failures';
import { brief } from './phrases';
import { printable, writeLines } from './terminal';

const MAX_CHANGES_SHOWN = 20;
const MAX_IDS_SHOWN = 5;

export type Tell = (lines: string[]) => Promise<void>;

/** Beside JSON, sentences go to standard error, and only where the JSON cannot say it all. */
export function teller(isJson: boolean, isWanted = false): Tell {
  return async (lines) => {
    if (!isJson) await writeLines(lines);
    else if (isWanted) warn(lines);
  };
}

export async function reportImport(
  name: string,
  tenant: string,
  outcome: Outcome,
  tell: Tell,
): Promise<void> {
  const { dryRun, position, setAside = [], warnings = [] } = outcome;
  warn([...setAside.map(describeIssue), ...warnings.map((text) => `Warning: ${name}: ${text}`)]);
  if (!dryRun) {
    return tell([
      `${name}: ${countsOf(outcome)}. The log of ${tenant} ends at position ${position}.`,
      ...detailLines(outcome),
      ...quarantineHint(outcome),
    ]);
  }
  return tell([
    `${name}: a dry run, which changed nothing. It would end with ${countsOf(outcome)}.`,
    ...detailLines(outcome),
    ...Object.entries(dryRun.types).map(
      ([type, count]) => `  ${String(count).padStart(7)}  ${type}`,
    ),
    ...(dryRun.samples.length > 0 ? ['It begins:'] : []),
    ...dryRun.samples.map((event) => `  ${JSON.stringify(event)}`),
  ]);
}

export async function reportRound(round: Round, tell: Tell): Promise<void> {
  warn(round.warnings.map((text) => `Warning: ${text}`));
  await tell([`Events up to ${round.readTo}: ${countsOf(round)}.`, ...quarantineHint(round)]);
  if (round.snapshot) await reportSnapshot(round.snapshot, tell);
}

export async function reportSnapshot(
  outcome: SnapshotOutcome,
  tell: Tell,
  isDryRun = false,
): Promise<void> {
  const { asOf, isBaseline, differences, changes, heldBack, warnings } = outcome;
  warn(warnings.map((text) => `Warning: ${text}`));
  const shown = isBaseline && !isDryRun ? [] : changes.slice(0, MAX_CHANGES_SHOWN);
  const found = isBaseline
    ? `the baseline, in ${counted(differences, 'event')}`
    : `${counted(differences, 'difference')} from the ledger`;
  await tell([
    `Snapshot as of ${asOf}: ${found}${isDryRun ? '. This was a dry run, which changed nothing' : ''}.`,
    ...shown.map(({ type, data }) => `  ${type} ${JSON.stringify(data)}`),
    ...(shown.length > 0 && differences > shown.length
      ? [`  and ${differences - shown.length} more`]
      : []),
    ...(heldBack > 0 ? [`${counted(heldBack, 'removal')} held back.`] : []),
    ...importLine(outcome),
    ...quarantineHint(outcome),
  ]);
}

function detailLines(outcome: Outcome): string[] {
  const { list, ids, from } = outcome;
  const heldBack = list?.heldBack ? `, ${counted(list.heldBack, 'removal')} held back` : '';
  return [
    ...(list
      ? [
          `The list ${list.name} as of ${brief(list.asOf)} has ${counted(list.rows, 'row')}: ${list.added.toLocaleString('en')} new, ${list.removed.toLocaleString('en')} ended${heldBack}.`,
        ]
      : []),
    ...(ids ? idLines(ids) : []),
    ...(from === undefined ? [] : [`The policy is in force from ${brief(from)}.`]),
    ...importLine(outcome),
  ];
}

function importLine({ import: id }: { import?: number }): string[] {
  return id === undefined ? [] : [`This is import ${id}.`];
}

function idLines({ counts, matched, new: added }: IdReport): string[] {
  return (['user', 'group', 'space'] as const).flatMap((kind) => {
    const line = (heading: string, count: number, items: string[]): string[] => {
      const shown = items.slice(0, MAX_IDS_SHOWN).join(', ');
      const more =
        count > MAX_IDS_SHOWN ? ` and ${(count - MAX_IDS_SHOWN).toLocaleString('en')} more` : '';
      return count === 0 ? [] : [`${heading} ${counted(count, kind)}: ${shown}${more}.`];
    };
    const isOfKind = (each: { kind: string }): boolean => each.kind === kind;
    return [
      ...line(
        'Matched',
        counts[kind].matched,
        matched
          .filter(isOfKind)
          .map(({ text, id, by }) => `${quoted(text)} is ${quoted(id)} by ${by}`),
      ),
      ...line(
        'Added',
        counts[kind].new,
        added.filter(isOfKind).map(({ id }) => quoted(id)),
      ),
    ];
  });
}

function countsOf({
  accepted,
  duplicates,
  ignored,
  quarantined,
}: Omit<Outcome, 'position'>): string {
  return [
    `${counted(accepted, 'event')} stored`,
    `${counted(duplicates, 'duplicate')} skipped`,
    ...(ignored ? [`${ignored.toLocaleString('en')} ignored as not about access`] : []),
    ...(quarantined ? [`${quarantined.toLocaleString('en')} quarantined`] : []),
  ].join(', ');
}

function quarantineHint({ quarantined }: { quarantined?: number }): string[] {
  return quarantined ? ['See what was quarantined with `whocould quarantine list`.'] : [];
}

function warn(lines: readonly string[]): void {
  for (const line of lines) console.error(printable(line));
}
