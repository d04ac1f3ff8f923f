import { hash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  assertTenantName,
  invalidParameterError,
  distinct,
  formatTime,
  findIdError,
  LedgerError,
  quote,
} from '@whocould/domain';
import { type KeyRecord, Store } from '@whocould/storage';
import { CreateKeyDto, EXPIRY_MESSAGE } from './create-key.dto';
import type { AuthScope, Grant } from './principal';

/** How long a server caches a key's record. */
export const KEY_CACHE_TTL_MS = 250;
export const BOOTSTRAP_KEY_ID = 'first-start';

export interface KeyDetails extends Grant {
  readonly id: string;
  readonly user: string | null;
  readonly name: string;
  readonly status: 'active' | 'expired' | 'revoked';
  readonly createdAt: string;
  readonly createdBy: string;
  readonly expiresAt: string | null;
  readonly revokedAt: string | null;
}

export interface CreatedKey extends KeyDetails {
  /** The secret itself, which is returned only on creation. */
  readonly key: string;
}

export function generateKey(): string {
  return `wc_${randomBytes(24).toString('base64url')}`;
}

/** Keys are long and random, so a plain hash is enough, and the timing of comparing hashes reveals nothing. */
export function hashKey(key: string): string {
  return hash('sha256', key, 'base64url');
}

export function keyStatusAt(
  { revokedAt, expiresAt }: KeyRecord,
  now: number,
): KeyDetails['status'] {
  if (revokedAt !== null) return 'revoked';
  return expiresAt !== null && expiresAt <= now ? 'expired' : 'active';
}

export function parseKeyRights({ scopes, tenants }: KeyRecord): Grant {
  return {
    scopes: JSON.parse(scopes) as AuthScope[],
    tenants: tenants === null ? null : (JSON.parse(tenants) as string[]),
  };
}

function toKeyDetails(record: KeyRecord, now: number): KeyDetails {
  const { id, name, user, createdBy, expiresAt, revokedAt } = record;
  return {
    id,
    name,
    ...parseKeyRights(record),
    user,
    status: keyStatusAt(record, now),
    createdAt: formatTime(record.createdAt),
    createdBy,
    expiresAt: expiresAt === null ? null : formatTime(expiresAt),
    revokedAt: revokedAt === null ? null : formatTime(revokedAt),
  };
}

@Injectable()
export class KeyService {
  constructor(private readonly store: Store) {}

  async create(
    { name, scopes, tenants, expiresAt, user = null }: CreateKeyDto,
    createdBy: string,
    id = randomBytes(6).toString('hex'),
  ): Promise<CreatedKey> {
    const key = generateKey();
    const createdAt = this.store.clock();
    const expiry = typeof expiresAt === 'string' ? Date.parse(expiresAt) : null;
    for (const tenant of tenants ?? []) assertTenantName(tenant);
    if (expiry !== null && expiry <= createdAt)
      throw invalidParameterError('expiresAt', EXPIRY_MESSAGE);
    const record = {
      id,
      digest: hashKey(key),
      name,
      scopes: JSON.stringify(distinct(scopes)),
      tenants: tenants && JSON.stringify(tenants),
      expiresAt: expiry,
      createdAt,
      createdBy,
      revokedAt: null,
      user,
    };
    if ((await this.store.keys.addIfAbsent(record)).digest === record.digest)
      return { ...toKeyDetails(record, createdAt), key };
    throw new LedgerError('event-conflict', `There is already a key ${quote(id)}.`);
  }

  /** Creates the admin key of a server that has none configured. Undefined if an earlier start created it. */
  async createBootstrapKey(): Promise<string | undefined> {
    if (await this.store.keys.findById(BOOTSTRAP_KEY_ID)) return undefined;
    const admin: CreateKeyDto = {
      name: 'Made at the first start',
      scopes: ['admin'],
      tenants: null,
    };
    const created = await this.create(admin, 'server', BOOTSTRAP_KEY_ID).catch(
      async (error: unknown) => {
        if (!(await this.store.keys.findById(BOOTSTRAP_KEY_ID))) throw error;
      },
    );
    return created?.key;
  }

  async list(): Promise<{ items: KeyDetails[] }> {
    return {
      items: (await this.store.keys.list()).map((record) =>
        toKeyDetails(record, this.store.clock()),
      ),
    };
  }

  /** Returns once no instance accepts the key any more. */
  async revoke(id: string): Promise<KeyDetails> {
    const { keys, clock } = this.store;
    const record = findIdError(id) === undefined ? await keys.findById(id) : undefined;
    // The caller may have passed the secret instead of its id, so the message does not echo it.
    if (!record)
      throw new LedgerError('unknown-item', 'No key has that id. `whocould keys list` shows them.');
    const revokedAt = record.revokedAt ?? clock();
    await keys.revoke(id, revokedAt);
    // The copy may queue behind an import, and the key is revoked without it. A start tries it again.
    keys.copyRevocations().catch(() => undefined);
    await sleep(KEY_CACHE_TTL_MS);
    return toKeyDetails({ ...record, revokedAt }, clock());
  }
}
