import { chunksOf } from '@whocould/domain';
import { sql } from 'kysely';
import type { Session } from './database';
import { type Columns, type Dialect, SQLITE } from './dialect';
import { Statement } from './statement';
import type { Tables } from './tables';

const ROWS_PER_JSON_INSERT = 2000;
const ROWS_PER_VALUES_INSERT = 200;

/** A row to insert. `retractedAt` and `originalLeaf` are left out because they always start as null. */
type RowOf<Table extends keyof Tables> = Omit<
  Tables[Table],
  'tenant' | 'retractedAt' | 'originalLeaf'
>;

/** `or fail` spares SQLite a statement journal. That is safe because any failure aborts the transaction. */
function insertKeyword({ name }: Dialect): string {
  return name === 'sqlite' ? 'insert or fail' : 'insert';
}

/**
 * Inserts any number of one tenant's rows. SQLite binds plain parameters faster than JSON, but needs one
 * statement per row count, so full blocks use parameters and the remainder uses JSON.
 */
export function bulkInsert<Table extends keyof Tables>(
  table: Table,
  columns: Columns<RowOf<Table>>,
): (session: Session, tenant: number, rows: readonly RowOf<Table>[]) => Promise<void> {
  const names = Object.keys(columns) as (keyof RowOf<Table> & string)[];
  const into = `into "${table}" (tenant, ${names.map((name) => `"${name}"`).join(', ')})`;
  const tuple = `(?1${', ?'.repeat(names.length)})`;
  const block = `${insertKeyword(SQLITE)} ${into} values ${Array<string>(ROWS_PER_VALUES_INSERT).fill(tuple).join(', ')}`;
  const list = new Statement((dialect, args: { tenant: number; tuples: unknown[] }) => ({
    compile: () =>
      sql`${sql.raw(`${insertKeyword(dialect)} ${into}`)} select cast(${args.tenant} as bigint), given.*
        from (${dialect.select(args.tuples, columns)}) as given`.compile(dialect.db),
  }));

  return async (session, tenant, rows) => {
    const isSqlite = session.dialect.name === 'sqlite';
    for (const chunk of chunksOf(rows, isSqlite ? ROWS_PER_VALUES_INSERT : ROWS_PER_JSON_INSERT)) {
      if (isSqlite && chunk.length === ROWS_PER_VALUES_INSERT) {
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
