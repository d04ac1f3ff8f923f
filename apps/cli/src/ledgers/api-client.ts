import {
  assertTenantName,
  type ErrorCode,
  type ErrorDetails,
  LedgerError,
  messageOf,
} from '@whocould/domain';
import type { QuestionParameters } from './ledger';

interface Problem extends ErrorDetails {
  readonly code?: ErrorCode;
  readonly detail?: string;
}

/** Calls a server with a key, and turns its problem documents back into errors. */
export class ApiClient {
  private readonly base: URL;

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

  async json<Body>(path: string, init?: RequestInit): Promise<Body> {
    const body: unknown = await (await this.send(path, init)).json().catch(() => undefined);
    if (body) return body as Body;
    throw this.errorOf(undefined, 200);
  }

  /** Resolves once the server has agreed. A body that breaks off is an error, not an end. */
  async stream(path: string, init?: RequestInit): Promise<AsyncIterable<Uint8Array>> {
    return this.unbroken((await this.send(path, init)).body ?? []);
  }

  errorOf(problem: Problem | undefined, status?: number): LedgerError {
    if (problem?.code && problem.detail)
      return new LedgerError(problem.code, problem.detail, problem);
    return new LedgerError(
      'store-unavailable',
      `${this.base.origin} answered ${status ?? ''}, and not as whocould does.`,
    );
  }

  private async send(path: string, init: RequestInit = {}): Promise<Response> {
    if (this.key === undefined) {
      throw new LedgerError(
        'unauthenticated',
        'A server needs a key: set WHOCOULD_KEY, or give --key.',
      );
    }
    // A redirect would take the key to an address that nobody named.
    const options = {
      ...init,
      headers: { authorization: `Bearer ${this.key}` },
      redirect: 'error',
    } as const;
    const response = await fetch(new URL(path, this.base), options).catch((error: unknown) => {
      throw this.unreachable(error);
    });
    if (response.ok) return response;
    throw this.errorOf(
      (await response.json().catch(() => undefined)) as Problem | undefined,
      response.status,
    );
  }

  private async *unbroken(
    body: AsyncIterable<Uint8Array> | Uint8Array[],
  ): AsyncGenerator<Uint8Array> {
    try {
      yield* body;
    } catch (error) {
      throw this.unreachable(error);
    }
  }

  private unreachable(error: unknown): LedgerError {
    const cause = messageOf((error as Error).cause ?? error);
    return new LedgerError('store-unavailable', `Cannot reach ${this.base.origin}: ${cause}.`);
  }
}

export function withQuery(path: string, parameters: QuestionParameters): string {
  const given = Object.entries<string | undefined>(parameters).filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
  return `${path}?${new URLSearchParams(given).toString()}`;
}

export function tenantPath(
  tenant: string,
  route: string,
  parameters: QuestionParameters = {},
): string {
  assertTenantName(tenant);
  return withQuery(`v1/tenants/${encodeURIComponent(tenant)}/${route}`, parameters);
}
