import { Download } from './download';
import { WhocouldError } from './error';
import type { Problem } from './types';

export interface ClientOptions {
  /** The server's address, such as `http://127.0.0.1:8080`. It may have a path. */
  readonly url: string;
  /** An API key or an OIDC token. */
  readonly key: string;
}

export interface RequestOptions {
  readonly signal?: AbortSignal;
}

/** An undefined value is left out, and a list repeats its parameter. */
export type Query = Readonly<
  Record<string, string | number | boolean | readonly string[] | undefined>
>;

/** The content of a file. Only Node can send an async iterable, such as a read stream. */
export type Upload = string | Uint8Array | Blob | AsyncIterable<Uint8Array>;

interface Call extends RequestOptions {
  readonly method?: 'POST' | 'DELETE';
  readonly query?: Query;
  readonly body?: Upload | FormData;
}

/** Sends requests with the key, and turns failures into `WhocouldError`. */
export class Connection {
  private readonly base: URL;
  /** A private field of the language, so that logging a client does not show the key. */
  readonly #key: string;

  constructor({ url, key }: ClientOptions) {
    const base = URL.canParse(url) ? new URL(url.endsWith('/') ? url : `${url}/`) : undefined;
    if (!base || base.username || base.password) {
      throw new WhocouldError(
        'invalid-settings',
        'url must be a plain address, such as http://127.0.0.1:8080.',
      );
    }
    this.base = base;
    this.#key = key;
  }

  get<Body>(path: string, query?: Query, options?: RequestOptions): Promise<Body> {
    return this.json(path, { query, signal: options?.signal });
  }

  post<Body>(
    path: string,
    query?: Query,
    body?: Upload | FormData,
    options?: RequestOptions,
  ): Promise<Body> {
    return this.json(path, { method: 'POST', query, body, signal: options?.signal });
  }

  delete<Body>(path: string, options?: RequestOptions): Promise<Body> {
    return this.json(path, { method: 'DELETE', signal: options?.signal });
  }

  /** Resolves as soon as the server has accepted the request. */
  async download(path: string, call: Call): Promise<Download> {
    return new Download(await this.send(path, call), (error) => this.explain(error, call));
  }

  /** The error for a text that should be a problem document. */
  errorFrom(text: string, status?: number): WhocouldError {
    const problem = parseObject(text) as Problem | undefined;
    if (!problem?.code || !problem.detail) return this.unexpected(status);
    return new WhocouldError(problem.code, problem.detail, {
      status: status ?? problem.status,
      problem,
    });
  }

  /** Parses the text of a successful answer. */
  parse(text: string): object {
    const body = parseObject(text);
    if (!body) throw this.unexpected(200);
    return body;
  }

  unreachable(reason: string, cause?: unknown): WhocouldError {
    return new WhocouldError('unreachable', `Cannot reach ${this.base.origin}: ${reason}.`, {
      cause,
    });
  }

  private async json<Body>(path: string, call: Call): Promise<Body> {
    return this.parse(await (await this.download(path, call)).text()) as Body;
  }

  private async send(path: string, call: Call): Promise<Response> {
    const { method, query = {}, body, signal } = call;
    const url = new URL(path, this.base);
    for (const [name, value] of Object.entries(query)) {
      for (const each of [value ?? []].flat()) url.searchParams.append(name, String(each));
    }
    const request = {
      method,
      body,
      signal,
      headers: this.headers(),
      duplex: 'half',
      // A redirect would take the key to an address that nobody named.
      redirect: 'error',
    };
    const response = await fetch(url, request as RequestInit).catch((error: unknown) => {
      throw this.explain(error, call);
    });
    if (response.ok) return response;
    throw this.errorFrom(await response.text().catch(() => ''), response.status);
  }

  private headers(): Headers {
    try {
      return new Headers({ authorization: `Bearer ${this.#key}` });
    } catch {
      // The original error quotes the key.
      throw this.unreachable('the key has a character that HTTP cannot carry');
    }
  }

  private explain(error: unknown, { signal }: Call): unknown {
    if (signal?.aborted) return signal.reason;
    const { message } = ((error as Error).cause ?? error) as Partial<Error>;
    return this.unreachable(message ?? String(error), error);
  }

  private unexpected(status = 200): WhocouldError {
    const message = `${this.base.origin} answered ${status}, and not as whocould does.`;
    return new WhocouldError('unexpected-answer', message, { status });
  }
}

/** Encodes a name as one segment of a path. */
export function segment(name: string | number): string {
  // A URL resolves these two even when they are encoded, so the request would go to another route.
  if (name === '.' || name === '..')
    throw new WhocouldError('invalid-request', `"${name}" cannot be used as a name or an id.`);
  return encodeURIComponent(name);
}

function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
