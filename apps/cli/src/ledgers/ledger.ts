import { LedgerError, listed, quoted } from '@whocould/domain';
import type { Bytes, Outcome, QuarantineItem, QuarantinePage, Retry } from '@whocould/ingest';
import type { Rebuilt } from '@whocould/projection';
import type { SavedPart, SnapshotOutcome } from '@whocould/qlik';
import type { Answer, Change, QuestionName } from '@whocould/queries';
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
