import { hasErrorCode } from '@whocould/domain';
import type { ByteSource, ListFile, IngestResult } from '@whocould/ingest';
import type { RebuildResult } from '@whocould/projection';
import type { SavedListPart, QlikSnapshotResult } from '@whocould/qlik';
import type { Answer, FeedChange, QuestionName, TenantsResponse } from '@whocould/queries';
import { progress } from '../output/progress';
import { type ApiClient, tenantPath, withQuery } from './api-client';
import type { AuditClient, LedgerClient, QuestionParameters, QuarantineClient } from './ledger';
import { followRemotely } from './remote-feed';

const MAX_CATCH_UP_MS = 600_000;
const POST = { method: 'POST' };

/** Works through a server's HTTP API. */
export class RemoteLedger implements LedgerClient {
  constructor(private readonly api: ApiClient) {}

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
    return this.api.json(tenantPath(tenant, name, parameters));
  }

  importFile(
    tenant: string,
    read: () => ByteSource,
    parameters: QuestionParameters,
  ): Promise<IngestResult> {
    return this.api.json(tenantPath(tenant, 'imports', parameters), {
      ...POST,
      body: read(),
      duplex: 'half',
    });
  }

  async importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: QuestionParameters,
  ): Promise<IngestResult> {
    const body = new FormData();
    for (const { name, read } of files) {
      const pieces: Uint8Array[] = [];
      for await (const piece of read()) pieces.push(piece);
      body.append('file', new Blob(pieces), name);
    }
    return this.api.json(tenantPath(tenant, 'imports', parameters), { ...POST, body });
  }

  adoptPolicy(
    tenant: string,
    body: Uint8Array,
    parameters: QuestionParameters,
  ): Promise<IngestResult> {
    return this.api.json(tenantPath(tenant, 'policy', parameters), { ...POST, body });
  }

  importSnapshot(
    tenant: string,
    parts: readonly SavedListPart[],
    parameters: QuestionParameters,
  ): Promise<QlikSnapshotResult> {
    return this.api.json(tenantPath(tenant, 'qlik/snapshots', parameters), {
      ...POST,
      body: JSON.stringify(parts),
    });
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

  follow(
    tenant: string,
    parameters: QuestionParameters,
    signal: AbortSignal,
  ): AsyncIterable<FeedChange[]> {
    return followRemotely(this.api, tenant, parameters, signal);
  }

  export(tenant: string): Promise<AsyncIterable<Uint8Array>> {
    return this.api.stream(tenantPath(tenant, 'export'));
  }

  quarantine(): Promise<QuarantineClient> {
    return Promise.resolve({
      list: (parameters) => this.api.json(withQuery('v1/quarantine', parameters)),
      retry: (id, { tenant, replacement }) =>
        this.api.json(withQuery(`v1/quarantine/${id}/retry`, { tenant }), {
          ...POST,
          body: replacement,
        }),
      dismiss: (id) => this.api.json(`v1/quarantine/${id}/dismiss`, POST),
    });
  }

  audit(): Promise<AuditClient> {
    const { api } = this;
    const posting = (body: unknown): RequestInit => ({ ...POST, body: JSON.stringify(body) });
    return Promise.resolve({
      report(tenant, name, { space, ...parameters }, rules) {
        const path =
          tenantPath(tenant, `reports/${name}`, parameters) +
          space.map((id) => `&space=${encodeURIComponent(id)}`).join('');
        return api.stream(path, rules === undefined ? undefined : posting(rules));
      },
      runs: (tenant, parameters) => api.json(tenantPath(tenant, 'reports/runs', parameters)),
      simulate: (tenant, parameters, body) =>
        api.json(tenantPath(tenant, 'simulate', parameters), { ...POST, body }),
      retract: (tenant, parameters) =>
        api.json(tenantPath(tenant, 'retractions', parameters), POST),
      checkpoint: (tenant) => api.json(tenantPath(tenant, 'checkpoint')),
      pack: (tenant, name, parameters) => api.json(tenantPath(tenant, `packs/${name}`, parameters)),
      createKey: (wish) => api.json('v1/keys', posting(wish)),
      listKeys: () => api.json('v1/keys'),
      revokeKey: (id) => api.json(`v1/keys/${encodeURIComponent(id)}/revoke`, POST),
    });
  }

  /** The server signs by itself. */
  signCheckpoint(): Promise<void> {
    return Promise.resolve();
  }

  rebuild(tenant: string): Promise<RebuildResult> {
    return this.api.json(tenantPath(tenant, 'rebuild'), POST);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async heads(): Promise<TenantsResponse['items']> {
    return (await this.api.json<TenantsResponse>('v1/tenants')).items;
  }
}
