import type { CreatedKey, KeyDetails } from '@whocould/access';
import { hasCode, LedgerError, listed, quoted } from '@whocould/domain';
import type { Pack, SignedCheckpoint } from '@whocould/evidence';
import type {
  Bytes,
  ListFile,
  Outcome,
  QuarantineItem,
  QuarantinePage,
  Retry,
} from '@whocould/ingest';
import type { Rebuilt } from '@whocould/projection';
import type { SavedPart, SnapshotOutcome } from '@whocould/qlik';
import type {
  Answer,
  Change,
  Packable,
  QuestionName,
  ReportName,
  Retracted,
  Simulation,
} from '@whocould/queries';
import type { RunsPage } from '@whocould/reports';
import type { Settings } from '@whocould/settings';
import type { Parameters } from '../asking';
import { ApiClient } from './api-client';
import { LocalLedger } from './local-ledger';
import { RemoteLedger } from './remote-ledger';

const MAX_LISTED_TENANTS = 20;

export interface QuarantineAccess {
  list(parameters: Parameters): Promise<QuarantinePage>;
  retry(id: number, retry: Retry): Promise<QuarantineItem>;
  dismiss(id: number): Promise<QuarantineItem>;
}

export type ReportParameters = Omit<Parameters, 'space'> & { space: string[] };

/** What is handed to an auditor, and who may ask for it. */
export interface AuditAccess {
  report(
    tenant: string,
    name: ReportName,
    parameters: ReportParameters,
    rules?: unknown,
  ): Promise<AsyncIterable<string | Uint8Array>>;
  runs(tenant: string, parameters: Parameters): Promise<RunsPage>;
  simulate(tenant: string, parameters: Parameters, events: Uint8Array): Promise<Simulation>;
  retract(tenant: string, parameters: Parameters): Promise<Retracted>;
  checkpoint(tenant: string): Promise<SignedCheckpoint>;
  pack(tenant: string, name: Packable, parameters: Parameters): Promise<Pack>;
  createKey(wish: object): Promise<CreatedKey>;
  listKeys(): Promise<{ items: KeyDetails[] }>;
  revokeKey(id: string): Promise<KeyDetails>;
}

/** What the commands need, from local data or from a server. */
export interface Ledger {
  tenants(): Promise<string[]>;
  /** The tenants, and any whose views have outlived their log. */
  rebuildable(): Promise<string[]>;
  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: Parameters,
  ): Promise<Answer<Name>>;
  importFile(
    tenant: string,
    read: () => Bytes,
    parameters: Parameters,
    onProgress: (events: number) => void,
  ): Promise<Outcome>;
  importList(tenant: string, files: readonly ListFile[], parameters: Parameters): Promise<Outcome>;
  adoptPolicy(tenant: string, file: Uint8Array, parameters: Parameters): Promise<Outcome>;
  importSnapshot(
    tenant: string,
    parts: readonly SavedPart[],
    parameters: Parameters,
  ): Promise<SnapshotOutcome>;
  /** Returns once questions reflect all that this command has stored or found stored. */
  catchUp(tenant: string): Promise<void>;
  /** Pages of the feed until the signal, the first at once. */
  follow(
    tenant: string,
    parameters: Parameters,
    signal: AbortSignal,
  ): AsyncIterable<readonly Change[]>;
  export(tenant: string): Promise<AsyncIterable<string | Uint8Array>>;
  quarantine(): Promise<QuarantineAccess>;
  audit(): Promise<AuditAccess>;
  /** Has what was just stored signed, where that is this command's to do. */
  seal(tenant: string): Promise<void>;
  rebuild(tenant: string): Promise<Rebuilt>;
  close(): Promise<void>;
}

export async function usingLedger<T>(
  settings: Settings,
  { mayCreate = false }: { mayCreate?: boolean },
  work: (ledger: Ledger) => Promise<T>,
): Promise<T> {
  const ledger =
    settings.url === undefined
      ? await LocalLedger.open(settings, { mustExist: !mayCreate })
      : new RemoteLedger(new ApiClient(settings.url, settings.key ?? settings.adminKey));
  try {
    return await work(ledger);
  } finally {
    await ledger.close();
  }
}

/** For a command that asks about one tenant, whose views are first brought up to date. */
export function usingTenant<T>(
  settings: Settings,
  named: string | undefined,
  work: (ledger: Ledger, tenant: string) => Promise<T>,
): Promise<T> {
  return usingLedger(settings, {}, async (ledger) => {
    const tenant = await chooseTenant(ledger, named);
    await catchUpForQuestion(ledger, tenant);
    return work(ledger, tenant);
  });
}

/** Views that have stopped still answer about earlier positions. Any other question then reports the cause itself. */
export async function catchUpForQuestion(ledger: Ledger, tenant: string): Promise<void> {
  await ledger.catchUp(tenant).catch((error: unknown) => {
    if (!hasCode(error, 'projection-failed')) throw error;
  });
}

export async function chooseTenant(
  ledger: Ledger,
  named: string | undefined,
  ifEmpty?: string,
): Promise<string> {
  if (named !== undefined) return named;
  const tenants = await ledger.tenants();
  const [only = ifEmpty, another] = tenants;
  if (only === undefined) {
    throw new LedgerError(
      'unknown-tenant',
      'The ledger is empty. Start one with `import FILE` or `qlik sync`.',
    );
  }
  if (another === undefined) return only;
  const shown = tenants.slice(0, MAX_LISTED_TENANTS).map(quoted);
  if (tenants.length > shown.length) shown.push(`one of ${tenants.length - shown.length} more`);
  throw new LedgerError(
    'invalid-request',
    `Choose a tenant with --tenant: ${listed(shown, 'or')}.`,
  );
}
