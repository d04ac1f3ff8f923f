import { setTimeout as sleep } from 'node:timers/promises';
import { isJsonObject, type JsonObject, messageOf, quote, tryParseJson } from '@whocould/domain';
import { readAllBytes, limitBytes, LIMITS, type ByteSource } from '@whocould/ingest';
import { isPage, linkOf, isEmptyPage, parseQueryString } from '../events/pages';
import type { ListItem, ListPath, ListQuery, QlikRecords } from './qlik-api';
import { QlikApiError, unavailableError } from './qlik-errors';
import { RequestLimiter } from './request-limiter';

const MAX_SILENCE_MS = 120_000;
const MAX_PAGES = 100_000;
const MAX_THROTTLED_TRIES = 10;
const MAX_FAILED_TRIES = 3;
/** Qlik evaluates its rate limits over five minutes. */
const DEFAULT_WAIT_MS = 10_000;
const MAX_WAIT_MS = 600_000;
const FAILURE_PAUSE_MS = 500;

export type QlikCredentials =
  { readonly apiKey: string } | { readonly clientId: string; readonly clientSecret: string };

type BodyReader = (body: ByteSource) => Promise<unknown>;

interface AccessToken {
  readonly value: string;
  /** Undefined for an API key, or where Qlik does not say. */
  readonly scopes?: readonly string[];
}

/** Reads a tenant's REST API. Every request goes to that one origin, whatever a link or a redirect says. */
export class QlikClient {
  private token: Promise<AccessToken> | undefined;
  private lastToken: string | undefined;
  private readonly limiter: RequestLimiter;

  constructor(
    readonly origin: string,
    private readonly credentials: QlikCredentials,
    requestsPerMinute: number,
    private readonly stop: AbortSignal,
  ) {
    this.limiter = new RequestLimiter(requestsPerMinute, stop);
  }

  /** Yields each page's items. Of a `next` link only the query is used: Qlik's own examples point at other hosts. */
  async *pages<Path extends ListPath>(
    template: Path,
    parameters: ListQuery<Path>,
    id = '',
  ): AsyncGenerator<ListItem<Path>[]> {
    const path = template.replace('{id}', encodeURIComponent(id));
    const asked = new Set<string>();
    for (let query = new URLSearchParams(parameters as Record<string, string>); ;) {
      if (asked.size >= MAX_PAGES || asked.has(query.toString()))
        throw unavailableError(`The pages of ${path} never end.`);
      asked.add(query.toString());
      const page = await this.get(path, query);
      if (!isPage(page) && !isEmptyPage(page))
        throw unavailableError(`Qlik's answer to ${path} is not a list.`);
      yield (page.data ?? []) as ListItem<Path>[];
      const next = linkOf(page, 'next');
      if (next === undefined) return;
      query = parseQueryString(next);
    }
  }

  async record<Path extends keyof QlikRecords>(
    template: Path,
    id = '',
  ): Promise<QlikRecords[Path]> {
    try {
      return (await this.get(
        template.replace('{id}', encodeURIComponent(id)),
      )) as QlikRecords[Path];
    } catch (error) {
      // Qlik answers `me` with a redirect. Only the id in it is used.
      const location =
        template === '/users/me' && error instanceof QlikApiError ? error.location : null;
      const [, own] = /\/api\/v1\/users\/([\w-]+)$/.exec(location ?? '') ?? [];
      if (own === undefined) throw error;
      return (await this.record('/users/{id}', own)) as QlikRecords[Path];
    }
  }

  /** Hands a day of the archive to `read` as it arrives. If the stream breaks, `read` gets it again from its start. */
  async readArchive(date: string, read: (body: ByteSource) => Promise<void>): Promise<void> {
    await this.get('/audits/archive', new URLSearchParams({ date }), async (body) => {
      await read(body);
      return {};
    });
  }

  async scopes(): Promise<readonly string[] | undefined> {
    return (await this.getAccessToken()).scopes;
  }

  private async get(
    path: string,
    query = new URLSearchParams(),
    read?: BodyReader,
  ): Promise<JsonObject> {
    const send = async (token: Promise<AccessToken>): Promise<JsonObject> =>
      this.request(
        `/api/v1${path}`,
        query,
        { headers: { authorization: `Bearer ${(await token).value}` } },
        read,
      );
    const token = this.getAccessToken();
    await token;
    try {
      return await send(token);
    } catch (error) {
      if (!(error instanceof QlikApiError) || error.status !== 401 || 'apiKey' in this.credentials)
        throw error;
      // Requests that fail together share one new token.
      if (this.token === token) this.token = undefined;
      return send(this.getAccessToken());
    }
  }

  private getAccessToken(): Promise<AccessToken> {
    return (this.token ??= this.fetchAccessToken().catch((error: unknown) => {
      this.token = undefined;
      throw error;
    }));
  }

  private async fetchAccessToken(): Promise<AccessToken> {
    const { credentials } = this;
    if ('apiKey' in credentials) return { value: credentials.apiKey };
    const body = JSON.stringify({
      client_id: credentials.clientId,
      client_secret: credentials.clientSecret,
      grant_type: 'client_credentials',
    });
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    const { access_token: value, scope } = await this.request(
      '/oauth/token',
      new URLSearchParams(),
      init,
    );
    if (typeof value !== 'string' || !/^[!-~]+$/.test(value))
      throw unavailableError('Qlik gave no access token.');
    this.lastToken = value;
    return { value, scopes: typeof scope === 'string' ? scope.split(' ') : undefined };
  }

  private async request(
    path: string,
    query: URLSearchParams,
    init: RequestInit,
    read?: BodyReader,
  ): Promise<JsonObject> {
    const url = Object.assign(new URL(this.origin), { pathname: path, search: query.toString() });
    let throttled = 0;
    let failed = 0;
    for (;;) {
      const answer = await this.limiter.run(() => this.fetchOnce(url, init, read));
      const { status, body } = answer;
      if (status === 200 && isJsonObject(body)) return body;
      const isTransient = status === 0 || status >= 500;
      if (
        status === 429
          ? ++throttled >= MAX_THROTTLED_TRIES
          : !isTransient || ++failed >= MAX_FAILED_TRIES
      ) {
        throw new QlikApiError(
          status,
          this.redactSecrets(describeFailure(path, answer)),
          answer.headers?.get('location'),
        );
      }
      const waitMs =
        retryAfterMs(answer.headers?.get('retry-after') ?? null) ??
        (status === 429 ? DEFAULT_WAIT_MS : FAILURE_PAUSE_MS * failed);
      if (waitMs > MAX_WAIT_MS)
        throw unavailableError(
          `Qlik asks for a pause of ${Math.round(waitMs / 1000)} seconds. Try again after it.`,
        );
      if (status === 429) this.limiter.pause(waitMs);
      else await sleep(waitMs, undefined, { signal: this.stop });
    }
  }

  /** The status is 0 if no complete response arrived. */
  private async fetchOnce(
    url: URL,
    init: RequestInit,
    read: BodyReader = readJsonBody,
  ): Promise<HttpResult> {
    this.stop.throwIfAborted();
    const request = new AbortController();
    const abort = (): void => request.abort();
    // The limit is on silence, not on the whole, since a day of the archive may take any time.
    const timer = setTimeout(
      () => request.abort(new Error('it did not answer in time')),
      MAX_SILENCE_MS,
    );
    this.stop.addEventListener('abort', abort);
    let connectionError: unknown;
    const noteAndThrow = (error: unknown): never => {
      throw (connectionError = error);
    };
    async function* watch(body: ByteSource): AsyncGenerator<Uint8Array> {
      try {
        for await (const bytes of body) {
          timer.refresh();
          yield bytes;
        }
      } catch (error) {
        noteAndThrow(error);
      }
    }
    try {
      const { status, headers, body } = await fetch(url, {
        ...init,
        redirect: 'manual',
        signal: request.signal,
      }).catch(noteAndThrow);
      return {
        status,
        headers,
        body: await (status === 200 ? read : readJsonBody)(watch(body ?? [])),
      };
    } catch (error) {
      this.stop.throwIfAborted();
      if (error !== connectionError) throw error;
      return { status: 0, body: messageOf((error as Error).cause ?? error) };
    } finally {
      clearTimeout(timer);
      this.stop.removeEventListener('abort', abort);
    }
  }

  private redactSecrets(text: string): string {
    const secret =
      'apiKey' in this.credentials ? this.credentials.apiKey : this.credentials.clientSecret;
    return [secret, this.lastToken ?? secret].reduce(
      (safe, each) => safe.replaceAll(each, '[secret]'),
      text,
    );
  }
}

interface HttpResult {
  readonly status: number;
  readonly headers?: Headers;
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

async function readJsonBody(body: ByteSource): Promise<unknown> {
  return tryParseJson((await readAllBytes(limitBytes(body, LIMITS.pageCharacters))).toString());
}
