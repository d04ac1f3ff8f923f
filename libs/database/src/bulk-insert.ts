import { chunksOf } from '@whocould/domain';
import { sql } from 'kysely';
import type { Session } from './database';
import { type Columns, type Dialect, SQLITE } from './dialect';
import { Statement } from './statement';
import type { Tables } from './tables';

const ROWS_AS_JSON = 2000;
const ROWS_AS_PARAMETERS = 200;

/** A row starts out not retracted. */
type RowOf<Table extends keyof Tables> = Omit<Tables[Table], 'tenant' | 'retractedAt'>;

/** Any failure ends the transaction, so SQLite need not copy each page to undo a statement by itself. */
function insertOf({ name }: Dialect): string {
  return name === 'sqlite' ? 'insert or fail' : 'insert';
}

/**
 * Inserts any number of one tenant's rows. SQLite takes plain parameters faster than JSON, but
 * needs a statement for each number of rows, so it gets only whole blocks that way.
 */
export function bulkInsert<Table extends keyof Tables>(
  table: Table,
  columns: Columns<RowOf<Table>>,
): (session: Session, tenant: number, rows: readonly RowOf<Table>[]) => Promise<void> {
  const names = Object.keys(columns) as (keyof RowOf<Table> & string)[];
  const into = `into "${table}" (tenant, ${names.map((name) => `"${name}"`).join(', ')})`;
  const tuple = `(?1${', ?'.repeat(names.length)})`;
  const block = `${insertOf(SQLITE)} ${into} values ${Array<string>(ROWS_AS_PARAMETERS).fill(tuple).join(', ')}`;
  const list = new Statement((dialect, args: { tenant: number; tuples: unknown[] }) => ({
    compile: () =>
      sql`${sql.raw(`${insertOf(dialect)} ${into}`)} select cast(${args.tenant} as bigint), given.*
        from (${dialect.select(args.tuples, columns)}) as given`.compile(dialect.db),
  }));

  return async (session, tenant, rows) => {
    const isSqlite = session.dialect.name === 'sqlite';
    for (const chunk of chunksOf(rows, isSqlite ? ROWS_AS_PARAMETERS : ROWS_AS_JSON)) {
      if (isSqlite && chunk.length === ROWS_AS_PARAMETERS) {
        const values: unknown[] = [tenant];
        for (const row of chunk) for (const name of names) values.push(row[name]);
        await session.run(block, values);
      } else {
        const tuples = chunk.map((row) => names.map((name) => row[name]));
        await list.run(session, { tenant, tuples });
      }
    }
  };
}
