import { Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { getOrAdd, LedgerError } from '@whocould/domain';
import { type KeyRecord, Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import {
  BOOTSTRAP_KEY_ID,
  hashKey,
  KEY_CACHE_TTL_MS,
  keyStatusAt,
  parseKeyRights,
} from './key.service';
import type { RefusedToken, TokenVerifier } from './oidc';
import { issuerUnavailableError, OidcDiscoveryService } from './oidc-discovery.service';
import type { Principal } from './principal';

export const MAX_FAILURES = 20;
export const FAILURE_WINDOW_MS = 60_000;
const MAX_CACHE_ENTRIES = 10_000;
const ADMIN: Principal = { id: 'admin-key', grants: [{ scopes: ['admin'], tenants: null }] };
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

interface StoredKey {
  readonly record: KeyRecord;
  readonly principal: Principal;
}

/** Resolves an API key or an OIDC token to a principal. */
@Injectable()
export class AuthService {
  private readonly adminDigest: string | undefined;
  private readonly keyCache = new LRUCache<
    string,
    { key: Promise<StoredKey | undefined>; until: number }
  >({ max: MAX_CACHE_ENTRIES });
  private readonly failures = new LRUCache<string, Set<string>>({
    max: MAX_CACHE_ENTRIES,
    ttl: FAILURE_WINDOW_MS,
  });
  private readonly knownSignIns = new LRUCache<string, true>({ max: MAX_CACHE_ENTRIES });
  private readonly verifiers = new Map<string, TokenVerifier>();
  private readonly listeners: ((reason: string) => void)[] = [];

  constructor(
    private readonly store: Store,
    @InjectSettings() private readonly settings: Settings,
    private readonly discovery: OidcDiscoveryService,
  ) {
    this.adminDigest = settings.adminKey === undefined ? undefined : hashKey(settings.adminKey);
  }

  /** Registers a listener that is told why a token was refused. */
  onRefusedToken(listener: (reason: string) => void): void {
    this.listeners.push(listener);
  }

  /** To stop guessing, an address with too many failures may use only secrets that already worked from it. */
  async signIn(secret: string, address: string): Promise<Principal> {
    const digest = hashKey(secret);
    // A signature cannot be guessed, so a token that the issuer signed is neither counted nor barred.
    const token = await this.verifyToken(secret, digest);
    if (token && 'grants' in token) return token;
    if (token) for (const listener of this.listeners) listener(token.reason);
    if (token?.isSigned)
      throw new LedgerError('unauthenticated', `The token is not valid: ${token.reason}.`);
    const signInKey = `${address} ${digest}`;
    const hasSignedInBefore = this.knownSignIns.get(signInKey) === true;
    if (!hasSignedInBefore) this.assertNotBlocked(address);
    const principal = await this.identifyKey(digest);
    // Check again, because concurrent guesses all passed the first check.
    if (!hasSignedInBefore) this.assertNotBlocked(address);
    if (principal) {
      if (!hasSignedInBefore) this.knownSignIns.set(signInKey, true);
      return principal;
    }
    this.knownSignIns.delete(signInKey);
    // Count distinct secrets, so that one stale key sent repeatedly does not block others at its address.
    const failures = this.failures.get(address);
    if (failures) failures.add(digest);
    else this.failures.set(address, new Set([digest]));
    throw invalidCredentialError();
  }

  /** Checks the secret again during a long-lived response, such as a stream. */
  async assertStillValid(secret: string): Promise<void> {
    const digest = hashKey(secret);
    const found = (await this.verifyToken(secret, digest)) ?? (await this.identifyKey(digest));
    if (!found || !('grants' in found)) throw invalidCredentialError();
  }

  private assertNotBlocked(address: string): void {
    if ((this.failures.get(address)?.size ?? 0) < MAX_FAILURES) return;
    throw new LedgerError(
      'too-many-failures',
      'Too many sign-ins from this address have failed. Try again in a minute.',
    );
  }

  private async identifyKey(digest: string): Promise<Principal | undefined> {
    if (digest === this.adminDigest) return ADMIN;
    const key = await this.findKey(digest);
    if (!key || (key.record.id === BOOTSTRAP_KEY_ID && this.adminDigest !== undefined))
      return undefined;
    return keyStatusAt(key.record, this.store.clock()) === 'active' ? key.principal : undefined;
  }

  /** The cache entry's lifetime starts before the read, so a revocation takes effect within the TTL. */
  private findKey(digest: string): Promise<StoredKey | undefined> {
    const now = performance.now();
    const known = this.keyCache.get(digest);
    if (known && now < known.until) return known.key;
    const key = this.store.keys
      .findByDigest(digest)
      .then((record) => record && { record, principal: toKeyPrincipal(record) });
    this.keyCache.set(digest, { key, until: now + KEY_CACHE_TTL_MS });
    return key;
  }

  /** Undefined if the secret is not a token, or if OIDC is off. */
  private async verifyToken(
    secret: string,
    digest: string,
  ): Promise<Principal | RefusedToken | undefined> {
    const { settings } = this;
    if (settings.oidcIssuer === undefined || digest === this.adminDigest || !JWT.test(secret))
      return undefined;
    const jwksUrl = settings.oidcJwksUrl ?? (await this.discovery.metadata()).jwks_uri;
    if (jwksUrl === undefined)
      throw issuerUnavailableError('keys', new Error('discovery gives no jwks_uri'));
    const { createTokenVerifier } = await import('./oidc');
    return getOrAdd(this.verifiers, jwksUrl, () => createTokenVerifier(settings, jwksUrl))(secret);
  }
}

function toKeyPrincipal(record: KeyRecord): Principal {
  const identity = record.user === null ? undefined : { user: record.user };
  return { id: `key:${record.id}`, grants: [parseKeyRights(record)], identity };
}

function invalidCredentialError(): LedgerError {
  return new LedgerError('unauthenticated', 'The key or token is not valid, or no longer.');
}
