import { toQueryString } from '../state/url-state';
import { currentKey, setKey } from '../state/session';
import type { components } from './schema';

export type Schemas = components['schemas'];
export type Parameters = Record<string, string | undefined>;

export class Refusal extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly code = '',
  ) {
    super(message);
  }
}

/** Whether the server says that the tenant's views no longer follow its log. */
export function hasStopped(error: unknown): boolean {
  return error instanceof Refusal && ['projection-failed', 'views-diverged'].includes(error.code);
}

export function tenantPath(
  tenant: string | undefined,
  route: string,
  parameters: Parameters = {},
): string {
  return `v1/tenants/${encodeURIComponent(tenant ?? '')}/${route}?${toQueryString(parameters)}`;
}

export async function call(
  path: string,
  {
    key = currentKey(),
    ...request
  }: Pick<RequestInit, 'method' | 'signal'> & { key?: string | null } = {},
): Promise<Response> {
  const response = await fetch(path, {
    ...request,
    headers: { authorization: `Bearer ${key ?? ''}` },
  }).catch(() => {
    throw new Refusal('The server cannot be reached. Check that it is running, and try again.');
  });
  if (response.ok) return response;
  if (response.status === 401 && key === currentKey()) setKey(null);
  const problem = (await response.json().catch(() => undefined)) as Schemas['Problem'] | undefined;
  throw new Refusal(
    problem?.detail ?? `The server answered ${response.status}.`,
    response.status,
    problem?.code,
  );
}

export async function read<Body>(path: string, signal?: AbortSignal): Promise<Body> {
  return (await call(path, { signal })).json() as Promise<Body>;
}

/** A link cannot carry the key, so the file is fetched and then handed to the browser. */
export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await call(path)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
