import { hasCode, type TenantClient, WhocouldClient, WhocouldError } from '@whocould/client';
import { currentKey, setKey } from '../state/session';

export type Parameters = Record<string, string | undefined>;

/** One of a tenant's GET routes, with its parameters. */
export interface Route {
  readonly tenant: string | undefined;
  readonly name: string;
  readonly parameters: Parameters;
}

/** Whether the server says that the tenant's views no longer follow its log. */
export function hasStopped(error: unknown): boolean {
  return hasCode(error, 'projection-failed', 'views-diverged');
}

/** Uses the client with the session's key, and signs out if the server no longer accepts that key. */
export async function call<Result>(
  request: (client: WhocouldClient) => Promise<Result>,
  key = currentKey(),
): Promise<Result> {
  try {
    return await request(
      new WhocouldClient({ url: new URL('.', location.href).href, key: key ?? '' }),
    );
  } catch (error) {
    if (error instanceof WhocouldError && error.status === 401 && key === currentKey())
      setKey(null);
    if (!hasCode(error, 'unreachable')) throw error;
    throw new Error('The server cannot be reached. Check that it is running, and try again.', {
      cause: error,
    });
  }
}

export function callTenant<Result>(
  tenant: string | undefined,
  request: (client: TenantClient) => Promise<Result>,
): Promise<Result> {
  return call((client) => request(client.tenant(tenant ?? '')));
}

/** A link cannot carry the key, so the file is fetched and then handed to the browser. */
export async function download({ tenant, name, parameters }: Route, file: string): Promise<void> {
  const href = URL.createObjectURL(
    await callTenant(tenant, async (client) => (await client.download(name, parameters)).blob()),
  );
  Object.assign(document.createElement('a'), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
