import { hasCode } from '@whocould/domain';
import type { Bytes, ListFile, Outcome } from '@whocould/ingest';
import type { Rebuilt } from '@whocould/projection';
import type { SavedPart, SnapshotOutcome } from '@whocould/qlik';
import type { Answer, FeedChange, QuestionName, TenantsAnswer } from '@whocould/queries';
import { progress } from '../output/progress';
import { type ApiClient, tenantPath, withQuery } from './api-client';
import type { AuditAccess, Ledger, Parameters, QuarantineAccess } from './ledger';
import { followRemotely } from './remote-feed';

const MAX_CATCH_UP_MS = 600_000;
const POST = { method: 'POST' };

/** Works through a server's HTTP API. */
export class RemoteLedger implements Ledger {
  constructor(private readonly api: ApiClient) {}

  async tenants(): Promise<string[]> {
    return (await this.heads()).map(({ tenant }) => tenant);
  }

  rebuildable(): Promise<string[]> {
    return this.tenants();
  }

  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: Parameters,
  ): Promise<Answer<Name>> {
    return this.api.json(tenantPath(tenant, name, parameters));
  }

  importFile(tenant: string, read: () => Bytes, parameters: Parameters): Promise<Outcome> {
    return this.api.json(tenantPath(tenant, 'imports', parameters), {
      ...POST,
      body: read(),
      duplex: 'half',
    });
  }

  async importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: Parameters,
  ): Promise<Outcome> {
    const body = new FormData();
    for (const { name, read } of files) {
      const pieces: Uint8Array[] = [];
      for await (const piece of read()) pieces.push(piece);
      body.append('file', new Blob(pieces), name);
    }
    return this.api.json(tenantPath(tenant, 'imports', parameters), { ...POST, body });
  }

  adoptPolicy(tenant: string, body: Uint8Array, parameters: Parameters): Promise<Outcome> {
    return this.api.json(tenantPath(tenant, 'policy', parameters), { ...POST, body });
  }

  importSnapshot(
    tenant: string,
    parts: readonly SavedPart[],
    parameters: Parameters,
  ): Promise<SnapshotOutcome> {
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
        if (hasCode(error, 'forbidden')) break;
        if (!hasCode(error, 'views-behind') || Date.now() > deadline) throw error;
        progress.show(error.message);
      }
    }
    progress.clear();
  }

  follow(tenant: string, parameters: Parameters, signal: AbortSignal): AsyncIterable<FeedChange[]> {
    return followRemotely(this.api, tenant, parameters, signal);
  }

  export(tenant: string): Promise<AsyncIterable<Uint8Array>> {
    return this.api.stream(tenantPath(tenant, 'export'));
  }

  quarantine(): Promise<QuarantineAccess> {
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

  audit(): Promise<AuditAccess> {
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
  seal(): Promise<void> {
    return Promise.resolve();
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.api.json(tenantPath(tenant, 'rebuild'), POST);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async heads(): Promise<TenantsAnswer['items']> {
    return (await this.api.json<TenantsAnswer>('v1/tenants')).items;
  }
}
