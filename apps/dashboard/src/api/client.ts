import { hasCode, type TenantClient, WhocouldClient, WhocouldError } from '@whocould/client';
import { currentKey } from '../state/session';
import { endSession, renewToken } from '../state/single-sign-on';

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

/** Uses the client with the session's key. If the server no longer accepts it, this renews it or signs out. */
export async function call<Result>(
  request: (client: WhocouldClient) => Promise<Result>,
  key = currentKey(),
  mayRenew = true,
): Promise<Result> {
  try {
    return await request(
      new WhocouldClient({ url: new URL('.', location.href).href, key: key ?? '' }),
    );
  } catch (error) {
    if (error instanceof WhocouldError && error.status === 401 && key === currentKey()) {
      if (mayRenew && (await renewToken())) return call(request, currentKey(), false);
      await endSession();
    }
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
  saveFile(
    await callTenant(tenant, async (client) => (await client.download(name, parameters)).blob()),
    file,
  );
}

export function saveFile(content: Blob, file: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
