import type { CreatedKey, KeyDetails } from '@whocould/auth';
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
  FeedChange,
  Packable,
  ParameterName,
  QuestionName,
  ReportName,
  Retracted,
  Simulation,
} from '@whocould/queries';
import type { RunsPage } from '@whocould/reports';

export type Parameters = Partial<Record<ParameterName, string>>;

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
  ): AsyncIterable<readonly FeedChange[]>;
  export(tenant: string): Promise<AsyncIterable<string | Uint8Array>>;
  quarantine(): Promise<QuarantineAccess>;
  audit(): Promise<AuditAccess>;
  /** Has what was just stored signed, where that is this command's to do. */
  seal(tenant: string): Promise<void>;
  rebuild(tenant: string): Promise<Rebuilt>;
  close(): Promise<void>;
}
