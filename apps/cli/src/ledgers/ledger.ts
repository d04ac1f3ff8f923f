import type { FileHandle } from 'node:fs/promises';
import { LedgerError, listed, quoted } from '@whocould/domain';
import type { QuarantineItem, QuarantinePage, Retry } from '@whocould/ingest';
import type { Rebuilt } from '@whocould/projection';
import type { Answer, Change, QuestionName } from '@whocould/queries';
import type { Settings } from '@whocould/settings';
import type { Receipt } from '@whocould/storage';
import type { Parameters } from '../asking';
import { ApiClient } from './api-client';
import { LocalLedger } from './local-ledger';
import { RemoteLedger } from './remote-ledger';

const MAX_LISTED_TENANTS = 20;

export interface Input {
  readonly stream: () => AsyncIterable<Uint8Array>;
  /** Set for a regular file. Anything else, such as a pipe, can be read only once and may be slow. */
  readonly file?: FileHandle;
}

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
  importFile(tenant: string, input: Input, onProgress: (events: number) => void): Promise<Receipt>;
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

export async function chooseTenant(ledger: Ledger, named: string | undefined): Promise<string> {
  if (named !== undefined) return named;
  const tenants = await ledger.tenants();
  const [only, another] = tenants;
  if (only === undefined) {
    throw new LedgerError(
      'unknown-tenant',
      'The ledger is empty. Start one with `import FILE --tenant NAME`.',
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
