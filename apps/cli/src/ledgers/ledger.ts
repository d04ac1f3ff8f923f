import type { MappingRules } from '@whocould/domain';
import type { CreatedKey, KeyDetails } from '@whocould/auth';
import type { ErasureResponse } from '@whocould/erasure';
import type { Pack, SignedCheckpoint } from '@whocould/evidence';
import type {
  ByteSource,
  ListFile,
  IngestResult,
  QuarantineItem,
  QuarantinePage,
  QuarantineRetryOptions,
} from '@whocould/ingest';
import type { RebuildResult } from '@whocould/projection';
import type { SavedListPart, QlikSnapshotResult } from '@whocould/qlik';
import type {
  Answer,
  FeedChange,
  PackableQuestion,
  ParameterName,
  QuestionName,
  ReportName,
  RetractionResponse,
  SimulationResponse,
} from '@whocould/queries';
import type { ImportResult, ReportRunsPage } from '@whocould/reports';
import type {
  CreatedWebhook,
  WebhookDetails,
  WebhookList,
  WebhookTestResult,
} from '@whocould/webhooks';
import type { ReviewClient } from './review-client';

export type QuestionParameters = Partial<Record<ParameterName, string>>;

export type ImportParameters = Omit<QuestionParameters, keyof MappingRules> & MappingRules;

export interface QuarantineClient {
  list(parameters: QuestionParameters): Promise<QuarantinePage>;
  retry(id: number, retry: QuarantineRetryOptions): Promise<QuarantineItem>;
  dismiss(id: number): Promise<QuarantineItem>;
}

export interface WebhooksClient {
  create(webhook: object): Promise<CreatedWebhook>;
  list(): Promise<WebhookList>;
  test(id: string): Promise<WebhookTestResult>;
  delete(id: string): Promise<WebhookDetails>;
}

export type ReportCommandParameters = Omit<QuestionParameters, 'space'> & { space: string[] };

/** Reports, evidence, simulations, retractions and API keys. */
export interface AuditClient {
  report(
    tenant: string,
    name: ReportName,
    parameters: ReportCommandParameters,
    files: { rules?: unknown; roster?: Uint8Array },
  ): Promise<AsyncIterable<string | Uint8Array>>;
  runs(tenant: string, parameters: QuestionParameters): Promise<ReportRunsPage>;
  simulate(
    tenant: string,
    parameters: QuestionParameters,
    events: Uint8Array,
  ): Promise<SimulationResponse>;
  retract(tenant: string, parameters: QuestionParameters): Promise<RetractionResponse>;
  erase(tenant: string, request: object): Promise<ErasureResponse>;
  checkpoint(tenant: string): Promise<SignedCheckpoint>;
  pack(tenant: string, name: PackableQuestion, parameters: QuestionParameters): Promise<Pack>;
  createKey(key: object): Promise<CreatedKey>;
  listKeys(): Promise<{ items: KeyDetails[] }>;
  revokeKey(id: string): Promise<KeyDetails>;
}

/** What the commands need, from local data or from a server. */
export interface LedgerClient {
  tenants(): Promise<string[]>;
  /** All tenants, including any that have views but no longer a log. */
  rebuildableTenants(): Promise<string[]>;
  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: QuestionParameters,
  ): Promise<Answer<Name>>;
  importFile(
    tenant: string,
    read: () => ByteSource,
    parameters: ImportParameters,
    onProgress: (events: number) => void,
  ): Promise<ImportResult>;
  importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: ImportParameters,
  ): Promise<ImportResult>;
  adoptPolicy(
    tenant: string,
    file: Uint8Array,
    parameters: QuestionParameters,
  ): Promise<IngestResult>;
  importSnapshot(
    tenant: string,
    parts: readonly SavedListPart[],
    parameters: QuestionParameters,
  ): Promise<QlikSnapshotResult>;
  /** Waits until answers reflect every event that this command has stored or seen in the log. */
  catchUp(tenant: string): Promise<void>;
  /** Yields pages of the change feed until the signal aborts. The first page comes immediately. */
  follow(
    tenant: string,
    parameters: QuestionParameters,
    signal: AbortSignal,
  ): AsyncIterable<readonly FeedChange[]>;
  export(tenant: string): Promise<AsyncIterable<string | Uint8Array>>;
  quarantine(): QuarantineClient;
  audit(): AuditClient;
  webhooks(tenant: string): WebhooksClient;
  reviews(tenant: string): ReviewClient;
  /** Signs a checkpoint over the new events, unless signing is left to a server. */
  signCheckpoint(tenant: string): Promise<void>;
  rebuild(tenant: string): Promise<RebuildResult>;
  close(): Promise<void>;
}
