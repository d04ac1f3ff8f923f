import { setTimeout as sleep } from 'node:timers/promises';
import { isJson, type Json, LedgerError, messageOf, quoted } from '@whocould/domain';
import { joined, limited, LIMITS } from '@whocould/ingest';
import { isPage, linkOf, type Page } from '../events/pages';
import { queryOf } from '../snapshot/saved-lists';

const REQUEST_TIMEOUT_MS = 120_000;
const MAX_PAGES = 100_000;
const [MAX_THROTTLED_TRIES, MAX_FAILED_TRIES] = [10, 3];
/** Qlik weighs its rate limits over five minutes. */
const [DEFAULT_WAIT_MS, MAX_WAIT_MS, FAILURE_PAUSE_MS] = [10_000, 600_000, 500];

export type Credentials =
  { readonly apiKey: string } | { readonly clientId: string; readonly clientSecret: string };

export class QlikRefusal extends LedgerError {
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
    private readonly credentials: Credentials,
    private readonly stop: AbortSignal,
  ) {}

  /** Of a `next` link only the query is used: Qlik's own examples point at other hosts. */
  async *pages(path: string, parameters: Record<string, string>): AsyncGenerator<Page> {
    const asked = new Set<string>();
    for (let query = new URLSearchParams(parameters); ;) {
      if (asked.size >= MAX_PAGES || asked.has(query.toString()))
        throw failure(`The pages of ${path} never end.`);
      asked.add(query.toString());
      const page = await this.get(path, query);
      if (!isPage(page)) throw failure(`Qlik's answer to ${path} is not a list.`);
      yield page;
      const next = linkOf(page, 'next');
      if (next === undefined) return;
      query = queryOf(next);
    }
  }

  private async get(path: string, query: URLSearchParams): Promise<Json> {
    const send = async (): Promise<Json> =>
      this.request(`/api/v1${path}`, query, {
        headers: { authorization: `Bearer ${await this.bearer()}` },
      });
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof QlikRefusal) || error.status !== 401 || this.token === undefined)
        throw error;
      this.token = undefined;
      return send();
    }
  }

  private async bearer(): Promise<string> {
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
      throw failure('Qlik gave no access token.');
    return (this.token = token);
  }

  private async request(path: string, query: URLSearchParams, init: RequestInit): Promise<Json> {
    const url = Object.assign(new URL(this.origin), { pathname: path, search: query.toString() });
    for (let [throttled, failed] = [0, 0]; ;) {
      const answer = await this.exchange(url, init);
      const { status, body } = answer;
      if (status === 200 && isJson(body)) return body;
      const isPassing = status === 0 || status >= 500;
      if (
        status === 429
          ? ++throttled >= MAX_THROTTLED_TRIES
          : !isPassing || ++failed >= MAX_FAILED_TRIES
      ) {
        throw new QlikRefusal(status, this.withoutSecrets(describe(path, answer)));
      }
      const waitMs =
        retryAfterMs(answer.retryAfter) ??
        (status === 429 ? DEFAULT_WAIT_MS : FAILURE_PAUSE_MS * failed);
      if (waitMs > MAX_WAIT_MS)
        throw failure(
          `Qlik asks for a pause of ${Math.round(waitMs / 1000)} seconds. Try again after it.`,
        );
      await sleep(waitMs, undefined, { signal: this.stop });
    }
  }

  /** The status is 0 where no whole answer came. */
  private async exchange(url: URL, init: RequestInit): Promise<Exchange> {
    try {
      const signal = AbortSignal.any([this.stop, AbortSignal.timeout(REQUEST_TIMEOUT_MS)]);
      const response = await fetch(url, { ...init, redirect: 'manual', signal });
      const text = (await joined(limited(response.body ?? [], LIMITS.pageCharacters))).toString();
      return {
        status: response.status,
        retryAfter: response.headers.get('retry-after'),
        body: parsedOrNot(text),
      };
    } catch (error) {
      this.stop.throwIfAborted();
      return { status: 0, retryAfter: null, body: messageOf((error as Error).cause ?? error) };
    }
  }

  private withoutSecrets(text: string): string {
    const secret =
      'apiKey' in this.credentials ? this.credentials.apiKey : this.credentials.clientSecret;
    return [secret, this.token ?? secret].reduce(
      (safe, each) => safe.replaceAll(each, '[secret]'),
      text,
    );
  }
}

interface Exchange {
  readonly status: number;
  readonly retryAfter: string | null;
  readonly body: unknown;
}

function describe(path: string, { status, body }: Exchange): string {
  if (status === 0) return `Cannot reach Qlik for ${path}: ${String(body)}.`;
  if (status >= 300 && status < 400)
    return `Qlik redirected ${path}, which is never followed. Check the tenant's URL.`;
  if (status === 200) return `Qlik's answer to ${path} is not JSON.`;
  // Only the code: a title or a detail could repeat part of the request.
  const [first] = isJson(body) && Array.isArray(body.errors) ? (body.errors as unknown[]) : [];
  const code =
    isJson(first) && typeof first.code === 'string' && first.code.length < 40
      ? ` (${quoted(first.code)})`
      : '';
  return `Qlik answered ${status}${code} to ${path}.${status === 401 || status === 403 ? ' Check the credential, which needs TenantAdmin.' : ''}`;
}

function retryAfterMs(header: string | null): number | undefined {
  const waitMs = /^\d+$/.test(header ?? '')
    ? Number(header) * 1000
    : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}

function parsedOrNot(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function failure(message: string): LedgerError {
  return new LedgerError('qlik-unavailable', message);
}
