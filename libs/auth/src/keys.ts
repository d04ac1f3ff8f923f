import { hash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  assertTenantName,
  badParameter,
  distinct,
  formatTime,
  idFault,
  LedgerError,
  quoted,
} from '@whocould/domain';
import { type KeyRecord, Store } from '@whocould/storage';
import { CreateKeyDto, EXPIRY_MESSAGE } from './create-key.dto';
import type { Principal, Scope } from './principal';

/** How long a server goes by what it last read of a key. */
export const KEY_MEMORY_MS = 250;
export const FIRST_START = 'first-start';

export interface KeyDetails extends Principal {
  readonly name: string;
  readonly status: 'active' | 'expired' | 'revoked';
  readonly createdAt: string;
  readonly createdBy: string;
  readonly expiresAt: string | null;
  readonly revokedAt: string | null;
}

export interface CreatedKey extends KeyDetails {
  /** Shown only here. */
  readonly key: string;
}

export function newKey(): string {
  return `wc_${randomBytes(24).toString('base64url')}`;
}

/** A key is random and long, so a plain digest protects it. Comparing digests tells nothing by its timing. */
export function digestOf(key: string): string {
  return hash('sha256', key, 'base64url');
}

export function statusOf({ revokedAt, expiresAt }: KeyRecord, now: number): KeyDetails['status'] {
  if (revokedAt !== null) return 'revoked';
  return expiresAt !== null && expiresAt <= now ? 'expired' : 'active';
}

export function rightsOf({ scopes, tenants }: KeyRecord): Omit<Principal, 'id'> {
  return {
    scopes: JSON.parse(scopes) as Scope[],
    tenants: tenants === null ? null : (JSON.parse(tenants) as string[]),
  };
}

function detailsOf(record: KeyRecord, now: number): KeyDetails {
  const { id, name, createdBy, expiresAt, revokedAt } = record;
  return {
    id,
    name,
    ...rightsOf(record),
    status: statusOf(record, now),
    createdAt: formatTime(record.createdAt),
    createdBy,
    expiresAt: expiresAt === null ? null : formatTime(expiresAt),
    revokedAt: revokedAt === null ? null : formatTime(revokedAt),
  };
}

@Injectable()
export class Keys {
  constructor(private readonly store: Store) {}

  async create(
    { name, scopes, tenants, expiresAt }: CreateKeyDto,
    createdBy: string,
    id = randomBytes(6).toString('hex'),
  ): Promise<CreatedKey> {
    const key = newKey();
    const createdAt = this.store.clock();
    const expiry = typeof expiresAt === 'string' ? Date.parse(expiresAt) : null;
    for (const tenant of tenants ?? []) assertTenantName(tenant);
    if (expiry !== null && expiry <= createdAt) throw badParameter('expiresAt', EXPIRY_MESSAGE);
    const record = {
      id,
      digest: digestOf(key),
      name,
      scopes: JSON.stringify(distinct(scopes)),
      tenants: tenants && JSON.stringify(tenants),
      expiresAt: expiry,
      createdAt,
      createdBy,
      revokedAt: null,
    };
    if ((await this.store.keys.addIfAbsent(record)).digest === record.digest)
      return { ...detailsOf(record, createdAt), key };
    throw new LedgerError('event-conflict', `There is already a key ${quoted(id)}.`);
  }

  /** The admin key of a server that has none set. Undefined if an earlier start made it. */
  async createFirst(): Promise<string | undefined> {
    if (await this.store.keys.withId(FIRST_START)) return undefined;
    const admin: CreateKeyDto = {
      name: 'Made at the first start',
      scopes: ['admin'],
      tenants: null,
    };
    const created = await this.create(admin, 'server', FIRST_START).catch(
      async (error: unknown) => {
        if (!(await this.store.keys.withId(FIRST_START))) throw error;
      },
    );
    return created?.key;
  }

  async list(): Promise<{ items: KeyDetails[] }> {
    return {
      items: (await this.store.keys.all()).map((record) => detailsOf(record, this.store.clock())),
    };
  }

  /** Returns once no instance accepts the key any more. */
  async revoke(id: string): Promise<KeyDetails> {
    if (idFault(id) === undefined) await this.store.keys.revoke(id, this.store.clock());
    const record = idFault(id) === undefined ? await this.store.keys.withId(id) : undefined;
    // Someone may have given the key itself, so the text is not repeated.
    if (!record)
      throw new LedgerError('unknown-item', 'No key has that id. `whocould keys list` shows them.');
    await sleep(KEY_MEMORY_MS);
    return detailsOf(record, this.store.clock());
  }
}
