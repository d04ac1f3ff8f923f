import { setTimeout as sleep } from 'node:timers/promises';
import { isJsonObject, type JsonObject, LedgerError, messageOf, quote } from '@whocould/domain';
import { readAllBytes, limitBytes, LIMITS } from '@whocould/ingest';
import { isPage, linkOf, type QlikPage } from '../events/pages';
import { parseQueryString } from '../snapshot/saved-lists';

const REQUEST_TIMEOUT_MS = 120_000;
const MAX_PAGES = 100_000;
const MAX_THROTTLED_TRIES = 10;
const MAX_FAILED_TRIES = 3;
/** Qlik evaluates its rate limits over five minutes. */
const DEFAULT_WAIT_MS = 10_000;
const MAX_WAIT_MS = 600_000;
const FAILURE_PAUSE_MS = 500;

export type QlikCredentials =
  { readonly apiKey: string } | { readonly clientId: string; readonly clientSecret: string };

export class QlikApiError extends LedgerError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super('qlik-unavailable', message);
  }
}

/** Reads a tenant's REST API. Every request goes to that one origin, whatever a link or a redirect says. */
export class QlikClient {
  private token: string | undefined;

  constructor(
    readonly origin: string,
    private readonly credentials: QlikCredentials,
    private readonly stop: AbortSignal,
  ) {}

  /** Of a `next` link only the query is used: Qlik's own examples point at other hosts. */
  async *pages(path: string, parameters: Record<string, string>): AsyncGenerator<QlikPage> {
    const asked = new Set<string>();
    for (let query = new URLSearchParams(parameters); ;) {
      if (asked.size >= MAX_PAGES || asked.has(query.toString()))
        throw unavailableError(`The pages of ${path} never end.`);
      asked.add(query.toString());
      const page = await this.get(path, query);
      if (!isPage(page)) throw unavailableError(`Qlik's answer to ${path} is not a list.`);
      yield page;
      const next = linkOf(page, 'next');
      if (next === undefined) return;
      query = parseQueryString(next);
    }
  }

  private async get(path: string, query: URLSearchParams): Promise<JsonObject> {
    const send = async (): Promise<JsonObject> =>
      this.request(`/api/v1${path}`, query, {
        headers: { authorization: `Bearer ${await this.getAccessToken()}` },
      });
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof QlikApiError) || error.status !== 401 || this.token === undefined)
        throw error;
      this.token = undefined;
      return send();
    }
  }

  private async getAccessToken(): Promise<string> {
    const { credentials } = this;
    if ('apiKey' in credentials) return credentials.apiKey;
    if (this.token !== undefined) return this.token;
    const body = JSON.stringify({
      client_id: credentials.clientId,
      client_secret: credentials.clientSecret,
      grant_type: 'client_credentials',
    });
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    const { access_token: token } = await this.request('/oauth/token', new URLSearchParams(), init);
    if (typeof token !== 'string' || !/^[!-~]+$/.test(token))
      throw unavailableError('Qlik gave no access token.');
    return (this.token = token);
  }

  private async request(
    path: string,
    query: URLSearchParams,
    init: RequestInit,
  ): Promise<JsonObject> {
    const url = Object.assign(new URL(this.origin), { pathname: path, search: query.toString() });
    let throttled = 0;
    let failed = 0;
    for (;;) {
      const answer = await this.fetchOnce(url, init);
      const { status, body } = answer;
      if (status === 200 && isJsonObject(body)) return body;
      const isTransient = status === 0 || status >= 500;
      if (
        status === 429
          ? ++throttled >= MAX_THROTTLED_TRIES
          : !isTransient || ++failed >= MAX_FAILED_TRIES
      ) {
        throw new QlikApiError(status, this.redactSecrets(describeFailure(path, answer)));
      }
      const waitMs =
        retryAfterMs(answer.retryAfter) ??
        (status === 429 ? DEFAULT_WAIT_MS : FAILURE_PAUSE_MS * failed);
      if (waitMs > MAX_WAIT_MS)
        throw unavailableError(
          `Qlik asks for a pause of ${Math.round(waitMs / 1000)} seconds. Try again after it.`,
        );
      await sleep(waitMs, undefined, { signal: this.stop });
    }
  }

  /** The status is 0 if no complete response arrived. */
  private async fetchOnce(url: URL, init: RequestInit): Promise<HttpResult> {
    try {
      const signal = AbortSignal.any([this.stop, AbortSignal.timeout(REQUEST_TIMEOUT_MS)]);
      const response = await fetch(url, { ...init, redirect: 'manual', signal });
      const text = (
        await readAllBytes(limitBytes(response.body ?? [], LIMITS.pageCharacters))
      ).toString();
      return {
        status: response.status,
        retryAfter: response.headers.get('retry-after'),
        body: tryParseJson(text),
      };
    } catch (error) {
      this.stop.throwIfAborted();
      return { status: 0, retryAfter: null, body: messageOf((error as Error).cause ?? error) };
    }
  }

  private redactSecrets(text: string): string {
    const secret =
      'apiKey' in this.credentials ? this.credentials.apiKey : this.credentials.clientSecret;
    return [secret, this.token ?? secret].reduce(
      (safe, each) => safe.replaceAll(each, '[secret]'),
      text,
    );
  }
}

interface HttpResult {
  readonly status: number;
  readonly retryAfter: string | null;
  readonly body: unknown;
}

function describeFailure(path: string, { status, body }: HttpResult): string {
  if (status === 0) return `Cannot reach Qlik for ${path}: ${String(body)}.`;
  if (status >= 300 && status < 400)
    return `Qlik redirected ${path}, which is never followed. Check the tenant's URL.`;
  if (status === 200) return `Qlik's answer to ${path} is not JSON.`;
  // Report only the error code: a title or a detail could echo part of the request.
  const [first] =
    isJsonObject(body) && Array.isArray(body.errors) ? (body.errors as unknown[]) : [];
  const code =
    isJsonObject(first) && typeof first.code === 'string' && first.code.length < 40
      ? ` (${quote(first.code)})`
      : '';
  return `Qlik answered ${status}${code} to ${path}.${status === 401 || status === 403 ? ' Check the credential, which needs TenantAdmin.' : ''}`;
}

function retryAfterMs(header: string | null): number | undefined {
  const waitMs = /^\d+$/.test(header ?? '')
    ? Number(header) * 1000
    : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}

function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function unavailableError(message: string): LedgerError {
  return new LedgerError('qlik-unavailable', message);
}
