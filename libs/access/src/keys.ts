import { hash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  assertTenantName,
  badParameter,
  distinct,
  formatTime,
  idFault,
  isJson,
  LedgerError,
  listed,
  quoted,
  timestampFault,
} from '@whocould/domain';
import type { KeyRecord, Store } from '@whocould/storage';
import { isScope, type Principal, type Scope, SCOPES } from './principal';

/** How long a server goes by what it last read of a key. */
export const KEY_MEMORY_MS = 250;
export const FIRST_START = 'first-start';
const MAX_TENANTS = 1000;
const FIELDS = ['name', 'scopes', 'tenants', 'expiresAt'];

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

export class Keys {
  constructor(private readonly store: Pick<Store, 'keys' | 'clock'>) {}

  /** `wish` is `{name, scopes, tenants, expiresAt?}`, where null stands for every tenant. */
  async create(
    wish: unknown,
    createdBy: string,
    id = randomBytes(6).toString('hex'),
  ): Promise<CreatedKey> {
    const [key, createdAt] = [newKey(), this.store.clock()];
    const record = {
      id,
      digest: digestOf(key),
      ...checked(wish, createdAt),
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
    const wish = { name: 'Made at the first start', scopes: ['admin'], tenants: null };
    const created = await this.create(wish, 'server', FIRST_START).catch(async (error: unknown) => {
      if (!(await this.store.keys.withId(FIRST_START))) throw error;
    });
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

function checked(
  wish: unknown,
  now: number,
): Pick<KeyRecord, 'name' | 'scopes' | 'tenants' | 'expiresAt'> {
  if (!isJson(wish)) throw badParameter('body', `must be an object with ${listed(FIELDS, 'and')}`);
  const stray = Object.keys(wish).find((field) => !FIELDS.includes(field));
  if (stray !== undefined)
    throw badParameter(quoted(stray), `is not one of ${listed(FIELDS, 'and')}`);
  const { name, scopes, tenants, expiresAt = null } = wish;
  const nameFault = idFault(name);
  if (nameFault) throw badParameter('name', nameFault);
  if (!Array.isArray(scopes) || scopes.length === 0 || !scopes.every(isScope)) {
    throw badParameter('scopes', `must list some of ${listed(SCOPES, 'and')}`);
  }
  if (tenants !== null) {
    if (!Array.isArray(tenants) || tenants.length === 0 || tenants.length > MAX_TENANTS) {
      throw badParameter('tenants', `must list 1 to ${MAX_TENANTS} tenants, or be null for all`);
    }
    for (const tenant of tenants as string[]) assertTenantName(tenant);
  }
  const expiry =
    typeof expiresAt === 'string' && !timestampFault(expiresAt) ? Date.parse(expiresAt) : NaN;
  if (expiresAt !== null && !(expiry > now))
    throw badParameter('expiresAt', 'must be a time in the future, with its zone');
  return {
    name: name as string,
    scopes: JSON.stringify(distinct(scopes)),
    tenants: tenants && JSON.stringify(tenants),
    expiresAt: expiresAt === null ? null : expiry,
  };
}
