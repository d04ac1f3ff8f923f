import { basename } from 'node:path';
import { counted, LedgerError } from '@whocould/domain';
import type { Outcome } from '@whocould/ingest';
import type { SavedPart, SnapshotOutcome } from '@whocould/qlik';
import { EXIT } from '../failures';
import { naming } from '../files';
import type { Ledger, Parameters } from '../ledgers/ledger';
import { printJson } from '../output/print';
import { progress } from '../output/progress';
import { reportImport, reportSnapshot, type Tell, teller } from '../output/receipts';
import { savedPartsOf, type Source, withSources } from './sources';

export interface Job {
  readonly ledger: Ledger;
  readonly tenant: string;
  readonly parameters: Parameters;
  readonly isJson: boolean;
}

/** Saved lists make one snapshot between them. It comes last, to be held against the events. */
export function importFiles(paths: readonly string[], job: Job): Promise<void> {
  return withSources(paths, async (sources) => {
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
    const tell = teller(job.isJson, sources.length > 1);
    const outcomes: Outcome[] = [];
    for (const source of sources.filter((each) => !lists.includes(each))) {
      outcomes.push(await importFile(source, job, tell));
    }
    const snapshot = lists.length > 0 ? await importSnapshot(lists, job, tell) : undefined;
    if (job.isJson) await printJson({ ...(outcomes.length > 0 && outcomes.reduce(sum)), snapshot });
  });
}

async function importFile(
  { name, read }: Source,
  { ledger, tenant, parameters }: Job,
  tell: Tell,
): Promise<Outcome> {
  const outcome = await naming(name, () =>
    ledger.importFile(
      tenant,
      read,
      { ...parameters, confirmRemovals: undefined, file: basename(name) },
      (events) => progress.show(`${name}: ${counted(events, 'event')} read`),
    ),
  ).finally(() => progress.clear());
  await reportImport(name, tenant, outcome, tell);
  return outcome;
}

async function importList(
  sources: readonly Source[],
  { ledger, tenant, parameters, isJson }: Job,
): Promise<void> {
  const files = sources.map(({ name, read }) => ({ name: basename(name), read }));
  const outcome = await ledger.importList(tenant, files, parameters);
  await reportImport(files.map(({ name }) => name).join(', '), tenant, outcome, teller(isJson));
  if (isJson) await printJson(outcome);
  if (outcome.list?.heldBack) process.exitCode = EXIT.needsConfirmation;
}

async function importSnapshot(
  lists: readonly Source[],
  { ledger, tenant, parameters }: Job,
  tell: Tell,
): Promise<SnapshotOutcome> {
  const { asOf, tz, dryRun, confirmRemovals } = parameters;
  const parts: SavedPart[] = [];
  for (const list of lists) parts.push(...(await savedPartsOf(list)));
  const outcome = await ledger.importSnapshot(tenant, parts, { asOf, tz, dryRun, confirmRemovals });
  await reportSnapshot(outcome, tell, dryRun !== undefined);
  if (outcome.heldBack > 0) process.exitCode = EXIT.needsConfirmation;
  return outcome;
}

/** The details of each file are on standard error. */
function sum(total: Outcome, next: Outcome): Outcome {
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
    dryRun: total.dryRun && next.dryRun && bothRehearsals(total.dryRun, next.dryRun),
  };
}

type Rehearsal = NonNullable<Outcome['dryRun']>;

function bothRehearsals(first: Rehearsal, second: Rehearsal): Rehearsal {
  const types = new Map(Object.entries(first.types));
  for (const [type, count] of Object.entries(second.types))
    types.set(type, count + (types.get(type) ?? 0));
  return { types: Object.fromEntries(types), samples: [...first.samples, ...second.samples] };
}
