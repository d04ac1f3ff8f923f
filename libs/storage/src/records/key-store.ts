import { type Database, Statement, type Tables } from '@whocould/database';
import { hasErrorCode } from '@whocould/domain';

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
  const { id, digest, name, scopes, tenants, createdAt, createdBy, expiresAt, revokedAt, user } =
    key;
  return db.insertInto('keys').values({
    id,
    digest,
    name,
    scopes,
    tenants,
    createdAt,
    createdBy,
    expiresAt,
    revokedAt,
    user,
  });
});

const revoke = new Statement(({ db }, { id, revokedAt }: { id: string; revokedAt: number }) =>
  db.updateTable('keys').set({ revokedAt }).where('id', '=', id).where('revokedAt', 'is', null),
);

const selectRevocations = new Statement(({ db }) => db.selectFrom('revocations').selectAll());

const selectRevocation = new Statement(({ db }, { id }: { id: string }) =>
  db.selectFrom('revocations').select('revokedAt').where('id', '=', id),
);

const insertRevocation = new Statement(({ db }, { id, revokedAt }: Tables['revocations']) =>
  db
    .insertInto('revocations')
    .values({ id, revokedAt })
    .onConflict((conflict) => conflict.doNothing()),
);

/** Holds digests only: a key itself is never stored. A revocation goes to the controls, which no import blocks. */
export class KeyStore {
  constructor(
    private readonly database: Database,
    private readonly controls: Database,
  ) {}

  /** Stores the key unless its id is taken, and returns the one that then has the id. */
  addIfAbsent(key: KeyRecord): Promise<KeyRecord> {
    return this.database.write('keys', async (session) => {
      const existing = await selectById.first(session, key);
      if (!existing) await insert.run(session, key);
      return existing ?? key;
    });
  }

  async findById(id: string): Promise<KeyRecord | undefined> {
    return this.withRevocation(
      await this.database.read((session) => selectById.first(session, { id })),
    );
  }

  async findByDigest(digest: string): Promise<KeyRecord | undefined> {
    return this.withRevocation(
      await this.database.read((session) => selectByDigest.first(session, { digest })),
    );
  }

  async list(): Promise<KeyRecord[]> {
    const keys = await this.database.read((session) => selectAll.all(session, {}));
    const times = await this.revocations();
    return keys.map((key) => ({ ...key, revokedAt: key.revokedAt ?? times.get(key.id) ?? null }));
  }

  /** The key's row stays, since the audit trail names it. */
  revoke(id: string, revokedAt: number): Promise<void> {
    return this.controls.write('revocations', (session) =>
      insertRevocation.run(session, { id, revokedAt }),
    );
  }

  /** Notes revocations beside the log too, so that a backup of the log alone brings no key back. */
  async copyRevocations(): Promise<void> {
    const times = await this.revocations();
    const keys = await this.database.read((session) => selectAll.all(session, {}));
    const pending = keys.flatMap(({ id, revokedAt: copied }) => {
      const revokedAt = times.get(id);
      return copied === null && revokedAt !== undefined ? { id, revokedAt } : [];
    });
    if (pending.length === 0) return;
    await this.database
      .write(
        'keys',
        async (session) => {
          for (const each of pending) await revoke.run(session, each);
        },
        { failIfLocked: true },
      )
      .catch((error: unknown) => {
        // An import holds the log. The next call copies these.
        if (!hasErrorCode(error, 'store-busy')) throw error;
      });
  }

  private async revocations(): Promise<Map<string, number>> {
    const rows = await this.controls.read((session) => selectRevocations.all(session, {}));
    return new Map(rows.map(({ id, revokedAt }) => [id, revokedAt]));
  }

  private async withRevocation(key: KeyRecord | undefined): Promise<KeyRecord | undefined> {
    if (key?.revokedAt !== null) return key;
    return {
      ...key,
      ...(await this.controls.read((session) => selectRevocation.first(session, key))),
    };
  }
}
