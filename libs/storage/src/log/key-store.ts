import type { Database } from '../sql/database';
import { Statement } from '../sql/statement';
import type { Tables } from '../sql/tables';

export type KeyRecord = Tables['keys'];

const selectById = new Statement(({ db }, { id }: { id: string }) =>
  db.selectFrom('keys').selectAll().where('id', '=', id),
);

const insert = new Statement(({ db }, { id, digest, createdAt }: KeyRecord) =>
  db.insertInto('keys').values({ id, digest, createdAt }),
);

/** Holds digests only: a key itself is never stored. */
export class KeyStore {
  constructor(private readonly database: Database) {}

  /** Stores the key unless its id is taken, and returns the one that then has the id. */
  async addIfAbsent(key: KeyRecord): Promise<KeyRecord> {
    const stored = await this.database.read((session) => selectById.first(session, key));
    return (
      stored ??
      this.database.write('keys', async (session) => {
        const rival = await selectById.first(session, key);
        if (!rival) await insert.run(session, key);
        return rival ?? key;
      })
    );
  }
}
