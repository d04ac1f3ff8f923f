import {
  type ReviewsClient,
  type TenantClient,
  WhocouldClient,
  WhocouldError,
} from '@whocould/client';
import { assertTenantName, hasErrorCode, LedgerError } from '@whocould/domain';
import type { ByteSource, ListFile, IngestResult } from '@whocould/ingest';
import type { RebuildResult } from '@whocould/projection';
import type { SavedListPart, QlikSnapshotResult } from '@whocould/qlik';
import type { Answer, FeedChange, QuestionName, TenantsResponse } from '@whocould/queries';
import type { ImportResult } from '@whocould/reports';
import { progress } from '../output/progress';
import { escapeForTerminal } from '../output/terminal';
import type {
  AuditClient,
  ImportParameters,
  LedgerClient,
  QuestionParameters,
  QuarantineClient,
  WebhooksClient,
} from './ledger';
import type { ReviewClient } from './review-client';

const MAX_CATCH_UP_MS = 600_000;

/** Works through a server's HTTP API, and fails with the same errors as local data does. */
export class RemoteLedger implements LedgerClient {
  private readonly client: WhocouldClient;
  private readonly hasKey: boolean;

  constructor(url: string, key: string | undefined) {
    this.hasKey = key !== undefined;
    try {
      this.client = new WhocouldClient({ url, key: key ?? '' });
    } catch {
      throw new LedgerError(
        'invalid-settings',
        '--url must be a plain address, such as http://127.0.0.1:8080.',
      );
    }
  }

  async tenants(): Promise<string[]> {
    return (await this.heads()).map(({ tenant }) => tenant);
  }

  rebuildableTenants(): Promise<string[]> {
    return this.tenants();
  }

  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: QuestionParameters,
  ): Promise<Answer<Name>> {
    return this.callTenant(tenant, (api) => api.ask(unchecked(name), unchecked(parameters)));
  }

  importFile(
    tenant: string,
    read: () => ByteSource,
    parameters: ImportParameters,
  ): Promise<ImportResult> {
    return this.callTenant(tenant, (api) =>
      api.importFile(piecesOf(read()), unchecked(parameters)),
    );
  }

  async importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: ImportParameters,
  ): Promise<ImportResult> {
    const contents: { name: string; content: Blob }[] = [];
    for (const { name, read } of files) {
      const pieces: Uint8Array[] = [];
      for await (const piece of read()) pieces.push(piece);
      contents.push({ name, content: new Blob(pieces) });
    }
    return this.callTenant(tenant, (api) => api.importList(contents, unchecked(parameters)));
  }

  adoptPolicy(
    tenant: string,
    file: Uint8Array,
    parameters: QuestionParameters,
  ): Promise<IngestResult> {
    return this.callTenant(tenant, (api) => api.adoptPolicy(file, unchecked(parameters)));
  }

  importSnapshot(
    tenant: string,
    parts: readonly SavedListPart[],
    parameters: QuestionParameters,
  ): Promise<QlikSnapshotResult> {
    return this.callTenant(tenant, (api) => api.importSnapshot(parts, unchecked(parameters)));
  }

  async catchUp(tenant: string): Promise<void> {
    const head = (await this.heads()).find((each) => each.tenant === tenant)?.position;
    for (const deadline = Date.now() + MAX_CATCH_UP_MS; head !== undefined;) {
      try {
        await this.ask(tenant, 'changes', { after: 'now', minPosition: String(head) });
        break;
      } catch (error) {
        // A key that may only send events cannot ask how far the views are.
        if (hasErrorCode(error, 'forbidden')) break;
        if (!hasErrorCode(error, 'views-behind') || Date.now() > deadline) throw error;
        progress.show(error.message);
      }
    }
    progress.clear();
  }

  async *follow(
    tenant: string,
    parameters: QuestionParameters,
    signal: AbortSignal,
  ): AsyncGenerator<FeedChange[]> {
    const onBreak = (error?: Error): void => {
      if (error) console.error(escapeForTerminal(`${error.message} Trying again.`));
    };
    assertTenantName(tenant);
    this.assertKey();
    const feed = this.client
      .tenant(tenant)
      .follow(unchecked({ ...parameters, shares: parameters.shares === 'true' || undefined }), {
        signal,
        onBreak,
      });
    for await (const { items } of withLedgerErrors(feed)) yield unchecked(items);
  }

  async export(tenant: string): Promise<AsyncIterable<Uint8Array>> {
    return withLedgerErrors(await this.callTenant(tenant, (api) => api.export()));
  }

  quarantine(): QuarantineClient {
    const { quarantine } = this.client;
    return {
      list: (parameters) => this.call(() => quarantine.list(unchecked(parameters))),
      retry: (id, { tenant, replacement }) =>
        this.call(() => quarantine.retry(id, { tenant, replacement })),
      dismiss: (id) => this.call(() => quarantine.dismiss(id)),
    };
  }

  audit(): AuditClient {
    const { keys } = this.client;
    return {
      report: async (tenant, name, parameters, { rules, roster }) =>
        withLedgerErrors<Uint8Array>(
          await this.callTenant(tenant, (api) =>
            roster
              ? api.leavers(roster, unchecked(parameters))
              : api.report(unchecked(name), unchecked(parameters), { rules: unchecked(rules) }),
          ),
        ),
      runs: (tenant, parameters) =>
        this.callTenant(tenant, (api) => api.reportRuns(unchecked(parameters))),
      simulate: (tenant, parameters, events) =>
        this.callTenant(tenant, (api) => api.simulate(events, unchecked(parameters))),
      retract: (tenant, parameters) =>
        this.callTenant(tenant, (api) => api.retract(unchecked(parameters))),
      erase: (tenant, request) => this.callTenant(tenant, (api) => api.erase(unchecked(request))),
      checkpoint: (tenant) => this.callTenant(tenant, (api) => api.checkpoint()),
      pack: (tenant, name, parameters) =>
        this.callTenant(tenant, (api) => api.pack(unchecked(name), unchecked(parameters))),
      createKey: (key) => this.call(() => keys.create(unchecked(key))),
      listKeys: () => this.call(() => keys.list()),
      revokeKey: (id) => this.call(() => keys.revoke(id)),
    };
  }

  webhooks(tenant: string): WebhooksClient {
    return {
      create: (webhook) =>
        this.callTenant(tenant, (api) => api.webhooks.create(unchecked(webhook))),
      list: () => this.callTenant(tenant, (api) => api.webhooks.list()),
      test: (id) => this.callTenant(tenant, (api) => api.webhooks.test(id)),
      delete: (id) => this.callTenant(tenant, (api) => api.webhooks.delete(id)),
    };
  }

  reviews(tenant: string): ReviewClient {
    const call = <Result>(request: (reviews: ReviewsClient) => Promise<unknown>): Promise<Result> =>
      this.callTenant(tenant, (api) => request(api.reviews));
    return {
      start: (review) => call((api) => api.start(unchecked(review))),
      list: (parameters) => call((api) => api.list(unchecked(parameters))),
      show: (id, parameters) => call((api) => api.get(id, unchecked(parameters))),
      items: (id, parameters) => call((api) => api.items(id, unchecked(parameters))),
      removals: (id, parameters) => call((api) => api.removals(id, unchecked(parameters))),
      lateChanges: (id, parameters) => call((api) => api.lateChanges(id, unchecked(parameters))),
      decide: (id, decisions) => call((api) => api.decide(id, unchecked(decisions))),
      decideFromWorkbook: (id, file) => call((api) => api.decideFromWorkbook(id, file)),
      reassign: (id, request) => call((api) => api.reassign(id, unchecked(request))),
      signOff: (id) => call((api) => api.signOff(id)),
      close: (id) => call((api) => api.close(id)),
      workbook: async (id, parameters) =>
        withLedgerErrors<Uint8Array>(await call((api) => api.workbook(id, unchecked(parameters)))),
      package: async (id, parameters) =>
        withLedgerErrors<Uint8Array>(await call((api) => api.package(id, unchecked(parameters)))),
    };
  }

  /** The server signs by itself. */
  signCheckpoint(): Promise<void> {
    return Promise.resolve();
  }

  rebuild(tenant: string): Promise<RebuildResult> {
    return this.callTenant(tenant, (api) => api.rebuild());
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async heads(): Promise<TenantsResponse['items']> {
    return (await this.call<TenantsResponse>(() => this.client.tenants())).items;
  }

  private async callTenant<Result>(
    tenant: string,
    request: (api: TenantClient) => Promise<unknown>,
  ): Promise<Result> {
    assertTenantName(tenant);
    return this.call(() => request(this.client.tenant(tenant)));
  }

  /**
   * The result takes the server's own type. The client's types are generated from a build, so the
   * build must not fail while they are out of date.
   */
  private async call<Result>(request: () => Promise<unknown>): Promise<Result> {
    this.assertKey();
    try {
      return (await request()) as Result;
    } catch (error) {
      throw toLedgerError(error);
    }
  }

  private assertKey(): void {
    if (this.hasKey) return;
    throw new LedgerError(
      'unauthenticated',
      'A server needs a key: set WHOCOULD_KEY, or give --key.',
    );
  }
}

/** Passes on what the user typed, whatever type the client expects. The server validates it. */
function unchecked(input: unknown): never {
  return input as never;
}

async function* piecesOf(source: ByteSource): AsyncGenerator<Uint8Array> {
  yield* source;
}

async function* withLedgerErrors<Piece>(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece> {
  try {
    yield* pieces;
  } catch (error) {
    throw toLedgerError(error);
  }
}

function toLedgerError(error: unknown): unknown {
  if (!(error instanceof WhocouldError)) return error;
  const { code, message, problem } = error;
  if (code === 'unreachable' || code === 'unexpected-answer')
    return new LedgerError('store-unavailable', message);
  return new LedgerError(code, message, problem);
}
