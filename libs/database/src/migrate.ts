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

/** How far the migration of an older store has come. The commit is the last step. */
export interface MigrationProgress {
  readonly part: DatabaseSchema['part'];
  readonly from: number;
  readonly to: number;
  readonly done: number;
  readonly total: number;
}

export type MigrationListener = (progress: MigrationProgress) => void;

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
export async function migrate(
  database: Database,
  { part, migrations }: DatabaseSchema,
  onProgress?: MigrationListener,
): Promise<void> {
  const to = migrations.length;
  const readVersion = async (session: Session): Promise<number> => {
    const exists = await session.first(VERSIONS_TABLE_EXISTS[session.dialect.name], []);
    const version = exists ? ((await selectVersion.first(session, { part }))?.version ?? 0) : 0;
    if (version <= to) return version;
    throw new LedgerError(
      'store-too-new',
      `${database.description} was written by a newer whocould: its ${part} have format ` +
        `${version}, and this release reads up to ${to}. Upgrade whocould.`,
    );
  };

  if ((await database.read(readVersion)) === to) return;
  const reportCommit = await database.write('migrations', async (session) => {
    const from = await readVersion(session);
    const statements = migrations.slice(from).flatMap((step) => step(session.dialect));
    const total = statements.length + 1;
    // A new store has nothing to report, nor has one that another process migrated meanwhile.
    const listener = from > 0 && from < to ? onProgress : undefined;
    const report = (done: number): void => listener?.({ part, from, to, done, total });
    report(0);
    await session.run(
      'create table if not exists versions (part text primary key, version bigint not null)',
      [],
    );
    for (const [index, statement] of statements.entries()) {
      await session.run(statement, []);
      // A write may return before it has run, but a read waits for it.
      if (listener) await session.first('select 1', []);
      report(index + 1);
    }
    await saveVersion.run(session, { part, version: to });
    return () => report(total);
  });
  reportCommit();
}

/** The column type of an auto-incrementing primary key. */
export function serialKey({ name }: Dialect): string {
  return name === 'sqlite' ? 'integer primary key' : 'bigserial primary key';
}

/** Stores a table's rows in the order of its primary key, where the database can. */
export function clustered({ name }: Dialect): string {
  return name === 'sqlite' ? 'without rowid' : '';
}
