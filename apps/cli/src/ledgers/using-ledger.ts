import type { Settings } from '@whocould/config';
import { hasErrorCode, LedgerError, formatList, quote } from '@whocould/domain';
import type { LedgerClient } from './ledger';
import { LocalLedger } from './local-ledger';
import { RemoteLedger } from './remote-ledger';

const MAX_LISTED_TENANTS = 20;

export async function usingLedger<T>(
  settings: Settings,
  { mayCreate = false }: { mayCreate?: boolean },
  work: (ledger: LedgerClient) => Promise<T>,
): Promise<T> {
  const ledger =
    settings.url === undefined
      ? await LocalLedger.open(settings, { mustExist: !mayCreate })
      : new RemoteLedger(settings.url, settings.key ?? settings.adminKey);
  try {
    return await work(ledger);
  } finally {
    await ledger.close();
  }
}

/** For a command that asks about one tenant, whose views are first brought up to date. */
export function usingTenant<T>(
  settings: Settings,
  requestedTenant: string | undefined,
  work: (ledger: LedgerClient, tenant: string) => Promise<T>,
): Promise<T> {
  return usingLedger(settings, {}, async (ledger) => {
    const tenant = await chooseTenant(ledger, requestedTenant);
    await catchUpForQuestion(ledger, tenant);
    return work(ledger, tenant);
  });
}

/**
 * Ignores a failed projection: questions about earlier positions still work, and others report the failure
 * themselves.
 */
export async function catchUpForQuestion(ledger: LedgerClient, tenant: string): Promise<void> {
  await ledger.catchUp(tenant).catch((error: unknown) => {
    if (!hasErrorCode(error, 'projection-failed')) throw error;
  });
}

export async function chooseTenant(
  ledger: LedgerClient,
  requestedTenant: string | undefined,
  ifEmpty?: string,
): Promise<string> {
  if (requestedTenant !== undefined) return requestedTenant;
  const tenants = await ledger.tenants();
  const [only = ifEmpty, another] = tenants;
  if (only === undefined) {
    throw new LedgerError(
      'unknown-tenant',
      'The ledger is empty. Start one with `import FILE` or `qlik sync`.',
    );
  }
  if (another === undefined) return only;
  const shown = tenants.slice(0, MAX_LISTED_TENANTS).map(quote);
  if (tenants.length > shown.length) shown.push(`one of ${tenants.length - shown.length} more`);
  throw new LedgerError(
    'invalid-request',
    `Choose a tenant with --tenant: ${formatList(shown, 'or')}.`,
  );
}
