import { LedgerError } from '@whocould/domain';
import type { Database, Session } from './database';
import type { Dialect } from './dialect';
import { Statement } from './statement';

/** The statements that lead from one version to the next. A released migration never changes. */
export type Migration = (dialect: Dialect) => string[];

export interface DatabaseSchema {
  readonly part: 'records' | 'views' | 'cursors' | 'controls';
  /** A store's version is the number of these that have been applied to it. */
  readonly migrations: readonly Migration[];
}

const VERSIONS_TABLE_EXISTS = {
  sqlite: `select 1 from sqlite_schema where name = 'versions'`,
  postgres: `select 1 from pg_tables where schemaname = current_schema() and tablename = 'versions'`,
};

const selectVersion = new Statement(({ db }, { part }: { part: string }) =>
  db.selectFrom('versions').select('version').where('part', '=', part),
);

const saveVersion = new Statement(({ db }, row: { part: string; version: number }) =>
  db
    .insertInto('versions')
    .values({ part: row.part, version: row.version })
    .onConflict((conflict) => conflict.column('part').doUpdateSet({ version: row.version })),
);

/** Brings a database up to date in one transaction. An up-to-date one is only read. */
export async function migrate(database: Database, schema: DatabaseSchema): Promise<void> {
  const { part, migrations } = schema;
  const pending = async (session: Session): Promise<readonly Migration[]> => {
    const exists = await session.first(VERSIONS_TABLE_EXISTS[session.dialect.name], []);
    const version = exists ? ((await selectVersion.first(session, { part }))?.version ?? 0) : 0;
    if (version <= migrations.length) return migrations.slice(version);
    throw new LedgerError(
      'store-too-new',
      `${database.description} was written by a newer whocould: its ${part} have format ` +
        `${version}, and this release reads up to ${migrations.length}. Upgrade whocould.`,
    );
  };

  if ((await database.read(pending)).length === 0) return;
  await database.write('migrations', async (session) => {
    const statements = (await pending(session)).flatMap((step) => step(session.dialect));
    await session.run(
      'create table if not exists versions (part text primary key, version bigint not null)',
      [],
    );
    for (const statement of statements) await session.run(statement, []);
    await saveVersion.run(session, { part, version: migrations.length });
  });
}

/** The column type of an auto-incrementing primary key. */
export function serialKey({ name }: Dialect): string {
  return name === 'sqlite' ? 'integer primary key' : 'bigserial primary key';
}

/** Stores a table's rows in the order of its primary key, where the database can. */
export function clustered({ name }: Dialect): string {
  return name === 'sqlite' ? 'without rowid' : '';
}
