import { Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { type KeyRecord, Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import {
  BOOTSTRAP_KEY_ID,
  hashKey,
  KEY_CACHE_TTL_MS,
  keyStatusAt,
  parseKeyRights,
} from './key.service';
import type { TokenVerifier } from './oidc';
import type { Principal } from './principal';

export const MAX_FAILURES = 20;
export const FAILURE_WINDOW_MS = 60_000;
const MAX_CACHE_ENTRIES = 10_000;
const ADMIN: Principal = { id: 'admin-key', scopes: ['admin'], tenants: null };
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
  private tokenVerifier: Promise<TokenVerifier> | undefined;

  constructor(
    private readonly store: Store,
    @InjectSettings() private readonly settings: Settings,
  ) {
    this.adminDigest = settings.adminKey === undefined ? undefined : hashKey(settings.adminKey);
  }

  /** To stop guessing, an address with too many failures may use only secrets that already worked from it. */
  async signIn(secret: string, address: string): Promise<Principal> {
    const digest = hashKey(secret);
    const signInKey = `${address} ${digest}`;
    const hasSignedInBefore = this.knownSignIns.get(signInKey) === true;
    if (!hasSignedInBefore) this.assertNotBlocked(address);
    const principal = await this.identify(secret, digest);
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
    if (!(await this.identify(secret, hashKey(secret)))) throw invalidCredentialError();
  }

  private assertNotBlocked(address: string): void {
    if ((this.failures.get(address)?.size ?? 0) < MAX_FAILURES) return;
    throw new LedgerError(
      'too-many-failures',
      'Too many sign-ins from this address have failed. Try again in a minute.',
    );
  }

  private async identify(secret: string, digest: string): Promise<Principal | undefined> {
    if (digest === this.adminDigest) return ADMIN;
    if (JWT.test(secret)) return this.verifyToken(secret);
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
      .then(
        (record) =>
          record && { record, principal: { id: `key:${record.id}`, ...parseKeyRights(record) } },
      );
    this.keyCache.set(digest, { key, until: now + KEY_CACHE_TTL_MS });
    return key;
  }

  private async verifyToken(token: string): Promise<Principal | undefined> {
    const {
      oidcIssuer: issuer,
      oidcAudience: audience,
      oidcJwksUrl: jwksUrl,
      oidcTenantsClaim: tenantsClaim,
    } = this.settings;
    if (!issuer || !audience || !jwksUrl) return undefined;
    this.tokenVerifier ??= import('./oidc').then(({ createTokenVerifier }) =>
      createTokenVerifier({ issuer, audience, jwksUrl, tenantsClaim }),
    );
    return (await this.tokenVerifier)(token);
  }
}

function invalidCredentialError(): LedgerError {
  return new LedgerError('unauthenticated', 'The key or token is not valid, or no longer.');
}
