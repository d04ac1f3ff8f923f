import { Injectable } from '@nestjs/common';
import { InjectSettings, isSecureUrl, type Settings } from '@whocould/config';
import { isJsonObject, LedgerError, quote } from '@whocould/domain';

const TIMEOUT_MS = 5000;
const KEEP_MS = 3_600_000;
const KEEP_FAILURE_MS = 2000;
const ENDPOINTS = [
  'jwks_uri',
  'authorization_endpoint',
  'token_endpoint',
  'end_session_endpoint',
] as const;

export type ProviderMetadata = { issuer: string } & Partial<
  Record<(typeof ENDPOINTS)[number], string>
>;

/** Reads the issuer's OpenID configuration. */
@Injectable()
export class OidcDiscoveryService {
  private cached: { metadata: Promise<ProviderMetadata>; until: number } | undefined;

  constructor(@InjectSettings() private readonly settings: Pick<Settings, 'oidcIssuer'>) {}

  metadata(): Promise<ProviderMetadata> {
    if (this.cached && performance.now() < this.cached.until) return this.cached.metadata;
    const metadata = fetchMetadata(this.settings.oidcIssuer ?? '').catch((cause: unknown) => {
      // Anyone can cause this call, so a failure is remembered too.
      this.cached = { metadata, until: performance.now() + KEEP_FAILURE_MS };
      throw issuerUnavailableError('configuration', cause);
    });
    this.cached = { metadata, until: performance.now() + KEEP_MS };
    return metadata;
  }
}

export function issuerUnavailableError(what: string, cause: unknown): LedgerError {
  return new LedgerError(
    'issuer-unavailable',
    `The issuer's ${what} cannot be fetched just now.`,
    {},
    { cause },
  );
}

async function fetchMetadata(issuer: string): Promise<ProviderMetadata> {
  const response = await fetch(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`, {
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const body: unknown = await response.json().catch(() => undefined);
  if (!response.ok || !isJsonObject(body))
    throw new Error(`discovery answered ${response.status} without a configuration`);
  if (body.issuer !== issuer)
    throw new Error(`discovery names another issuer, ${quote(String(body.issuer))}`);
  const metadata: ProviderMetadata = { issuer };
  for (const name of ENDPOINTS) {
    const url = body[name];
    if (url === undefined) continue;
    if (typeof url !== 'string' || !isSecureUrl(url))
      throw new Error(`${name} is not an https address`);
    metadata[name] = url;
  }
  return metadata;
}
