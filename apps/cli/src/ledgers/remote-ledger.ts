import {
  assertTenantName,
  type ErrorCode,
  type ErrorDetails,
  hasCode,
  LedgerError,
  messageOf,
} from '@whocould/domain';
import type { Rebuilt } from '@whocould/projection';
import type { Answer, QuestionName, TenantsAnswer } from '@whocould/queries';
import type { Receipt } from '@whocould/storage';
import type { Parameters } from '../asking';
import { progress } from '../output/progress';
import type { Input, Ledger } from './ledger';

const MAX_CATCH_UP_MS = 600_000;

interface Problem extends ErrorDetails {
  readonly code?: ErrorCode;
  readonly detail?: string;
}

/** Works through a server's HTTP API. */
export class RemoteLedger implements Ledger {
  private readonly base: URL;
  private imported = 0;

  constructor(
    url: string,
    private readonly key: string | undefined,
  ) {
    const base = URL.parse(url.endsWith('/') ? url : `${url}/`);
    if (!base || base.username || base.password) {
      throw new LedgerError(
        'invalid-settings',
        '--url must be a plain address, such as http://127.0.0.1:8080.',
      );
    }
    this.base = base;
  }

  async tenants(): Promise<string[]> {
    return (await this.call<TenantsAnswer>('v1/tenants')).items.map(({ tenant }) => tenant);
  }

  rebuildable(): Promise<string[]> {
    return this.tenants();
  }

  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: Parameters,
  ): Promise<Answer<Name>> {
    return this.call(pathOf(tenant, name, parameters));
  }

  async importFile(tenant: string, { bytes }: Input): Promise<Receipt> {
    progress.show('Sending and storing');
    const receipt = await this.call<Receipt>(pathOf(tenant, 'imports'), {
      method: 'POST',
      body: bytes,
      duplex: 'half',
    });
    this.imported = receipt.position;
    return receipt;
  }

  async catchUp(tenant: string): Promise<void> {
    const parameters = { limit: '1', minPosition: String(this.imported) };
    for (const deadline = Date.now() + MAX_CATCH_UP_MS; this.imported > 0;) {
      try {
        await this.ask(tenant, 'actions', parameters);
        return progress.clear();
      } catch (error) {
        if (!hasCode(error, 'views-behind') || Date.now() > deadline) throw error;
        progress.show(error.message);
      }
    }
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.call(pathOf(tenant, 'rebuild'), { method: 'POST' });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async call<Body>(path: string, init: RequestInit = {}): Promise<Body> {
    const response = await this.send(path, init);
    const body: unknown = await response.json().catch(() => undefined);
    if (response.ok && body) return body as Body;
    throw this.refusal(response, body as Problem | undefined);
  }

  private async send(path: string, init: RequestInit): Promise<Response> {
    if (this.key === undefined) {
      throw new LedgerError(
        'unauthenticated',
        'A server needs a key: set WHOCOULD_KEY, or give --key.',
      );
    }
    try {
      // A redirect would take the key to an address that nobody named.
      const headers = { authorization: `Bearer ${this.key}` };
      return await fetch(new URL(path, this.base), { ...init, headers, redirect: 'error' });
    } catch (error) {
      const cause = messageOf((error as Error).cause ?? error);
      throw new LedgerError('store-unavailable', `Cannot reach ${this.base.origin}: ${cause}.`);
    }
  }

  private refusal({ status }: Response, problem: Problem | undefined): LedgerError {
    if (problem?.code && problem.detail)
      return new LedgerError(problem.code, problem.detail, problem);
    return new LedgerError(
      'store-unavailable',
      `${this.base.origin} answered ${status}, and not as whocould does.`,
    );
  }
}

function pathOf(tenant: string, route: string, parameters: Parameters = {}): string {
  assertTenantName(tenant);
  const given = Object.entries<string | undefined>(parameters).filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
  return `v1/tenants/${encodeURIComponent(tenant)}/${route}?${new URLSearchParams(given).toString()}`;
}
