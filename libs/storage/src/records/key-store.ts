import { type Database, Statement, type Tables } from '@whocould/database';

export type KeyRecord = Tables['keys'];

const selectById = new Statement(({ db }, { id }: { id: string }) =>
  db.selectFrom('keys').selectAll().where('id', '=', id),
);

const selectByDigest = new Statement(({ db }, { digest }: { digest: string }) =>
  db.selectFrom('keys').selectAll().where('digest', '=', digest),
);

const selectAll = new Statement(({ db }) =>
  db.selectFrom('keys').selectAll().orderBy('createdAt').orderBy('id'),
);

const insert = new Statement(({ db }, key: KeyRecord) => {
  const { id, digest, name, scopes, tenants, createdAt, createdBy, expiresAt, revokedAt } = key;
  return db
    .insertInto('keys')
    .values({ id, digest, name, scopes, tenants, createdAt, createdBy, expiresAt, revokedAt });
});

const revoke = new Statement(({ db }, { id, revokedAt }: { id: string; revokedAt: number }) =>
  db.updateTable('keys').set({ revokedAt }).where('id', '=', id).where('revokedAt', 'is', null),
);

/** Holds digests only: a key itself is never stored. */
export class KeyStore {
  constructor(private readonly database: Database) {}

  /** Stores the key unless its id is taken, and returns the one that then has the id. */
  addIfAbsent(key: KeyRecord): Promise<KeyRecord> {
    return this.database.write('keys', async (session) => {
      const existing = await selectById.first(session, key);
      if (!existing) await insert.run(session, key);
      return existing ?? key;
    });
  }

  findById(id: string): Promise<KeyRecord | undefined> {
    return this.database.read((session) => selectById.first(session, { id }));
  }

  findByDigest(digest: string): Promise<KeyRecord | undefined> {
    return this.database.read((session) => selectByDigest.first(session, { digest }));
  }

  list(): Promise<KeyRecord[]> {
    return this.database.read((session) => selectAll.all(session, {}));
  }

  /** The row stays, since the audit trail names it. */
  revoke(id: string, revokedAt: number): Promise<void> {
    return this.database.write('keys', (session) => revoke.run(session, { id, revokedAt }));
  }
}
