import { basename } from 'node:path';
import { formatCount, LedgerError } from '@whocould/domain';
import type { SavedListPart, QlikSnapshotResult } from '@whocould/qlik';
import type { ImportResult } from '@whocould/reports';
import { EXIT_CODES } from '../error-handling';
import { withErrorPrefix } from '../files';
import type { ImportParameters, LedgerClient } from '../ledgers/ledger';
import { printJson } from '../output/print';
import { progress } from '../output/progress';
import {
  printImportResult,
  printSnapshotResult,
  type LinePrinter,
  createLinePrinter,
} from '../output/import-results';
import { readSavedParts, type ImportSource, withImportSources } from './import-sources';

export interface ImportJob {
  readonly ledger: LedgerClient;
  readonly tenant: string;
  readonly parameters: ImportParameters;
  readonly isJson: boolean;
}

/** Saved Qlik lists together form one snapshot. It is imported last, to be compared with the events. */
export function importFiles(paths: readonly string[], job: ImportJob): Promise<void> {
  return withImportSources(paths, async (sources) => {
    if (job.parameters.list !== undefined) return importList(sources, job);
    const isDated = job.parameters.asOf !== undefined;
    const lists = sources.filter(
      ({ kind }) => kind === 'qlik-list' || (kind === 'empty-list' && isDated),
    );
    if (lists[0] && !isDated) {
      throw new LedgerError(
        'invalid-request',
        `${lists[0].name} is one of Qlik's lists, which do not say when they were true. Give that time with --as-of.`,
      );
    }
    if (job.parameters.confirmRemovals !== undefined && lists.length === 0) {
      throw new LedgerError(
        'invalid-request',
        "--confirm-removals is for a whole list or a snapshot of Qlik's, and these files only add. To end what they leave out, give --list NAME.",
      );
    }
    const printLines = createLinePrinter(job.isJson, sources.length > 1);
    const outcomes: ImportResult[] = [];
    for (const source of sources.filter((each) => !lists.includes(each))) {
      outcomes.push(await importFile(source, job, printLines));
    }
    const snapshot = lists.length > 0 ? await importSnapshot(lists, job, printLines) : undefined;
    if (job.isJson)
      await printJson({ ...(outcomes.length > 0 && outcomes.reduce(mergeOutcomes)), snapshot });
  });
}

async function importFile(
  { name, read }: ImportSource,
  { ledger, tenant, parameters }: ImportJob,
  printLines: LinePrinter,
): Promise<ImportResult> {
  const outcome = await withErrorPrefix(name, () =>
    ledger.importFile(
      tenant,
      read,
      { ...parameters, confirmRemovals: undefined, file: basename(name) },
      (events) => progress.show(`${name}: ${formatCount(events, 'event')} read`),
    ),
  ).finally(() => progress.clear());
  await printImportResult(name, tenant, outcome, printLines);
  return outcome;
}

async function importList(
  sources: readonly ImportSource[],
  { ledger, tenant, parameters, isJson }: ImportJob,
): Promise<void> {
  const files = sources.map(({ name, read }) => ({ name: basename(name), read }));
  const outcome = await ledger.importList(tenant, files, parameters);
  await printImportResult(
    files.map(({ name }) => name).join(', '),
    tenant,
    outcome,
    createLinePrinter(isJson),
  );
  if (isJson) await printJson(outcome);
  if (outcome.list?.heldBack) process.exitCode = EXIT_CODES.needsConfirmation;
}

async function importSnapshot(
  lists: readonly ImportSource[],
  { ledger, tenant, parameters }: ImportJob,
  printLines: LinePrinter,
): Promise<QlikSnapshotResult> {
  const { asOf, tz, dryRun, confirmRemovals } = parameters;
  const parts: SavedListPart[] = [];
  for (const list of lists) parts.push(...(await readSavedParts(list)));
  const outcome = await ledger.importSnapshot(tenant, parts, { asOf, tz, dryRun, confirmRemovals });
  await printSnapshotResult(outcome, printLines, dryRun !== undefined);
  if (outcome.heldBack > 0) process.exitCode = EXIT_CODES.needsConfirmation;
  return outcome;
}

/** Adds up two files' results for the JSON output. Each file's details go to standard error. */
function mergeOutcomes(total: ImportResult, next: ImportResult): ImportResult {
  const added = (count: 'ignored' | 'quarantined'): number | undefined =>
    (total[count] ?? next[count]) === undefined
      ? undefined
      : (total[count] ?? 0) + (next[count] ?? 0);
  return {
    accepted: total.accepted + next.accepted,
    duplicates: total.duplicates + next.duplicates,
    position: next.position,
    import: next.import ?? total.import,
    ignored: added('ignored'),
    quarantined: added('quarantined'),
    newTenant: total.newTenant ?? next.newTenant,
    changes: total.changes &&
      next.changes && {
        items: [...total.changes.items, ...next.changes.items],
        hasMore: total.changes.hasMore || next.changes.hasMore,
      },
    dryRun: total.dryRun && next.dryRun && mergeDryRuns(total.dryRun, next.dryRun),
  };
}

type DryRunSummary = NonNullable<ImportResult['dryRun']>;

function mergeDryRuns(first: DryRunSummary, second: DryRunSummary): DryRunSummary {
  const types = new Map(Object.entries(first.types));
  for (const [type, count] of Object.entries(second.types))
    types.set(type, count + (types.get(type) ?? 0));
  return {
    types: Object.fromEntries(types),
    samples: [...first.samples, ...second.samples],
    tables: (first.tables ?? second.tables) && [...(first.tables ?? []), ...(second.tables ?? [])],
  };
}
