import { didYouMean, formatCount, quote, type TablePreview } from '@whocould/domain';
import type { IdMatchReport, IngestResult } from '@whocould/ingest';
import type { SyncRoundResult, QlikSnapshotResult } from '@whocould/qlik';
import type { ImportResult } from '@whocould/reports';
import { formatIssue } from '../error-handling';
import { formatShortTime } from './formatters';
import { escapeForTerminal, writeLines } from './terminal';

const MAX_CHANGES_SHOWN = 20;
const MAX_IDS_SHOWN = 5;

export type LinePrinter = (lines: string[]) => Promise<void>;

/** Prints lines to standard output. With JSON output, they go to standard error if `isWanted`, or nowhere. */
export function createLinePrinter(isJson: boolean, isWanted = false): LinePrinter {
  return async (lines) => {
    if (!isJson) await writeLines(lines);
    else if (isWanted) warn(lines);
  };
}

export async function printImportResult(
  name: string,
  tenant: string,
  outcome: ImportResult,
  printLines: LinePrinter,
): Promise<void> {
  const { dryRun, position, setAside = [], warnings = [] } = outcome;
  warn([...setAside.map(formatIssue), ...warnings.map((text) => `Warning: ${name}: ${text}`)]);
  if (outcome.newTenant) {
    const { similar } = outcome.newTenant;
    warn([
      `This ${dryRun ? 'would create' : 'created'} the tenant ${quote(tenant)}.${didYouMean(similar)}`,
    ]);
  }
  if (!dryRun) {
    return printLines([
      `${name}: ${formatCounts(outcome)}. The log of ${tenant} ends at position ${position}.`,
      ...detailLines(outcome),
      ...quarantineHint(outcome),
    ]);
  }
  return printLines([
    `${name}: a dry run, which changed nothing. It would end with ${formatCounts(outcome)}.`,
    ...(dryRun.tables ?? []).map(describeColumns),
    ...detailLines(outcome),
    ...Object.entries(dryRun.types).map(
      ([type, count]) => `  ${String(count).padStart(7)}  ${type}`,
    ),
    ...(dryRun.samples.length > 0 ? ['It begins:'] : []),
    ...dryRun.samples.map((event) => `  ${JSON.stringify(event)}`),
    ...(outcome.changes ? changeLines(outcome.changes) : []),
  ]);
}

function describeColumns({ columns }: TablePreview): string {
  const read = columns.flatMap(({ key, field }) =>
    field === null ? [] : `${quote(key)} as ${field}`,
  );
  return `It reads ${read.join(', ')}.`;
}

function changeLines({ items, hasMore }: NonNullable<ImportResult['changes']>): string[] {
  if (items.length === 0) return ['Nobody would gain or lose anything.'];
  return [
    hasMore
      ? `The first ${formatCount(items.length, 'change')} of access:`
      : 'Access would change:',
    ...items.map((item) => {
      const counts = (['gained', 'lost', 'uncertain'] as const)
        .filter((kind) => item[kind].length > 0)
        .map((kind) => `${formatCount(item[kind].length, 'action')} ${kind}`);
      const until = item.to === null ? '' : ` until ${formatShortTime(item.to)}`;
      return `  ${item.userName ?? item.user} in ${item.spaceName ?? item.space}, from ${formatShortTime(item.from)}${until}: ${counts.join(', ')}`;
    }),
  ];
}

export async function printSyncResult(
  round: SyncRoundResult,
  printLines: LinePrinter,
): Promise<void> {
  warn(round.warnings.map((text) => `Warning: ${text}`));
  await printLines([
    `Events${round.readTo && ` up to ${round.readTo}`}: ${formatCounts(round)}.`,
    ...quarantineHint(round),
  ]);
  if (round.snapshot) await printSnapshotResult(round.snapshot, printLines);
}

export async function printSnapshotResult(
  outcome: QlikSnapshotResult,
  printLines: LinePrinter,
  isDryRun = false,
): Promise<void> {
  const { asOf, isBaseline, differences, changes, heldBack, warnings } = outcome;
  warn(warnings.map((text) => `Warning: ${text}`));
  const shown = isBaseline && !isDryRun ? [] : changes.slice(0, MAX_CHANGES_SHOWN);
  const found = isBaseline
    ? `the baseline, in ${formatCount(differences, 'event')}`
    : `${formatCount(differences, 'difference')} from the ledger`;
  await printLines([
    `Snapshot as of ${asOf}: ${found}${isDryRun ? '. This was a dry run, which changed nothing' : ''}.`,
    ...shown.map(({ type, data }) => `  ${type} ${JSON.stringify(data)}`),
    ...(shown.length > 0 && differences > shown.length
      ? [`  and ${differences - shown.length} more`]
      : []),
    ...(heldBack > 0 ? [`${formatCount(heldBack, 'removal')} held back.`] : []),
    ...importLine(outcome),
    ...quarantineHint(outcome),
  ]);
}

function detailLines(outcome: IngestResult): string[] {
  const { list, ids, from } = outcome;
  const heldBack = list?.heldBack ? `, ${formatCount(list.heldBack, 'removal')} held back` : '';
  return [
    ...(list
      ? [
          `The list ${list.name} as of ${formatShortTime(list.asOf)} has ${formatCount(list.rows, 'row')}: ${list.added.toLocaleString('en')} new, ${list.removed.toLocaleString('en')} ended${heldBack}.`,
        ]
      : []),
    ...(ids ? idLines(ids) : []),
    ...(from === undefined ? [] : [`The policy is in force from ${formatShortTime(from)}.`]),
    ...importLine(outcome),
  ];
}

function importLine({ import: id }: { import?: number }): string[] {
  return id === undefined ? [] : [`This is import ${id}.`];
}

function idLines({ counts, matched, new: added }: IdMatchReport): string[] {
  return (['user', 'group', 'space'] as const).flatMap((kind) => {
    const line = (heading: string, count: number, items: string[]): string[] => {
      const shown = items.slice(0, MAX_IDS_SHOWN).join(', ');
      const more =
        count > MAX_IDS_SHOWN ? ` and ${(count - MAX_IDS_SHOWN).toLocaleString('en')} more` : '';
      return count === 0 ? [] : [`${heading} ${formatCount(count, kind)}: ${shown}${more}.`];
    };
    const isOfKind = (each: { kind: string }): boolean => each.kind === kind;
    return [
      ...line(
        'Matched',
        counts[kind].matched,
        matched
          .filter(isOfKind)
          .map(({ text, id, by }) => `${quote(text)} is ${quote(id)} by ${by}`),
      ),
      ...line(
        'Added',
        counts[kind].new,
        added.filter(isOfKind).map(({ id }) => quote(id)),
      ),
    ];
  });
}

function formatCounts({
  accepted,
  duplicates,
  ignored,
  quarantined,
}: Omit<IngestResult, 'position'>): string {
  return [
    `${formatCount(accepted, 'event')} stored`,
    `${formatCount(duplicates, 'duplicate')} skipped`,
    ...(ignored ? [`${ignored.toLocaleString('en')} ignored as not about access`] : []),
    ...(quarantined ? [`${quarantined.toLocaleString('en')} quarantined`] : []),
  ].join(', ');
}

function quarantineHint({ quarantined }: { quarantined?: number }): string[] {
  return quarantined ? ['See what was quarantined with `whocould quarantine list`.'] : [];
}

function warn(lines: readonly string[]): void {
  for (const line of lines) console.error(escapeForTerminal(line));
}
