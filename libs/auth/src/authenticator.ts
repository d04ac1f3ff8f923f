import { Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { type KeyRecord, Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { digestOf, FIRST_START, KEY_MEMORY_MS, rightsOf, statusOf } from './keys';
import type { TokenCheck } from './oidc';
import type { Principal } from './principal';

export const [MAX_FAILURES, FAILURE_WINDOW_MS] = [20, 60_000];
const MAX_REMEMBERED = 10_000;
const ADMIN: Principal = { id: 'admin-key', scopes: ['admin'], tenants: null };
const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;

interface StoredKey {
  readonly record: KeyRecord;
  readonly principal: Principal;
}

/** Finds out whose a key or a token is. */
@Injectable()
export class Authenticator {
  private readonly adminDigest: string | undefined;
  private readonly records = new LRUCache<
    string,
    { key: Promise<StoredKey | undefined>; until: number }
  >({ max: MAX_REMEMBERED });
  private readonly failures = new LRUCache<string, Set<string>>({
    max: MAX_REMEMBERED,
    ttl: FAILURE_WINDOW_MS,
  });
  private readonly proven = new LRUCache<string, true>({ max: MAX_REMEMBERED });
  private tokenCheck: Promise<TokenCheck> | undefined;

  constructor(
    private readonly store: Store,
    @InjectSettings() private readonly settings: Settings,
  ) {
    this.adminDigest = settings.adminKey === undefined ? undefined : digestOf(settings.adminKey);
  }

  /** An address that keeps failing may use only what has already worked from it, so guessing learns nothing. */
  async signIn(secret: string, address: string): Promise<Principal> {
    const digest = digestOf(secret);
    const pairing = `${address} ${digest}`;
    const isProven = this.proven.get(pairing) === true;
    if (!isProven) this.assertNotBarred(address);
    const principal = await this.identify(secret, digest);
    // Guesses sent together were all let in above.
    if (!isProven) this.assertNotBarred(address);
    if (principal) {
      if (!isProven) this.proven.set(pairing, true);
      return principal;
    }
    this.proven.delete(pairing);
    // One stale key that is sent again and again is no guessing, and must not bar its neighbours.
    const failures = this.failures.get(address);
    if (failures) failures.add(digest);
    else this.failures.set(address, new Set([digest]));
    throw notValid();
  }

  /** For a response that outlasts its sign-in. */
  async assertStillValid(secret: string): Promise<void> {
    if (!(await this.identify(secret, digestOf(secret)))) throw notValid();
  }

  private assertNotBarred(address: string): void {
    if ((this.failures.get(address)?.size ?? 0) < MAX_FAILURES) return;
    throw new LedgerError(
      'too-many-failures',
      'Too many sign-ins from this address have failed. Try again in a minute.',
    );
  }

  private async identify(secret: string, digest: string): Promise<Principal | undefined> {
    if (digest === this.adminDigest) return ADMIN;
    if (JWT.test(secret)) return this.checkToken(secret);
    const key = await this.keyWith(digest);
    if (!key || (key.record.id === FIRST_START && this.adminDigest !== undefined)) return undefined;
    return statusOf(key.record, this.store.clock()) === 'active' ? key.principal : undefined;
  }

  /** The time is taken before the read, so that no revocation is missed for longer than promised. */
  private keyWith(digest: string): Promise<StoredKey | undefined> {
    const [now, known] = [performance.now(), this.records.get(digest)];
    if (known && now < known.until) return known.key;
    const key = this.store.keys
      .withDigest(digest)
      .then(
        (record) =>
          record && { record, principal: { id: `key:${record.id}`, ...rightsOf(record) } },
      );
    this.records.set(digest, { key, until: now + KEY_MEMORY_MS });
    return key;
  }

  private async checkToken(token: string): Promise<Principal | undefined> {
    const {
      oidcIssuer: issuer,
      oidcAudience: audience,
      oidcJwksUrl: jwksUrl,
      oidcTenantsClaim: tenantsClaim,
    } = this.settings;
    if (!issuer || !audience || !jwksUrl) return undefined;
    this.tokenCheck ??= import('./oidc').then(({ tokenCheckOf }) =>
      tokenCheckOf({ issuer, audience, jwksUrl, tenantsClaim }),
    );
    return (await this.tokenCheck)(token);
  }
}

function notValid(): LedgerError {
  return new LedgerError('unauthenticated', 'The key or token is not valid, or no longer.');
}
