import { selectOnce, type Session, Statement } from '@whocould/database';
import type { Redactor } from '@whocould/domain';
import { type RawBuilder, sql } from 'kysely';
import { RECORD_TABLES, type RecordTable, redactRow, type RowScope } from './record-columns';

type Row = Record<string, unknown>;

/** For each table that holds the text, in how many rows. */
export type RecordCounts = Record<string, number>;

const ROWS_PER_READ = 1000;
/** A payload can be a megabyte. */
const PAYLOADS_PER_READ = 20;

/** Redacts a tenant's rows in the tables beside the log, or only counts those that would change. */
export async function redactRecords(
  session: Session,
  tenant: string,
  redactor: Redactor,
  { part, isDryRun }: { part?: RecordTable['part']; isDryRun: boolean },
): Promise<RecordCounts> {
  const counts: RecordCounts = {};
  for (const [name, table] of Object.entries<RecordTable>(RECORD_TABLES)) {
    const { rows: scope } = table;
    if (!scope || table.part !== part) continue;
    const limit = Object.values(table.columns).includes('payload')
      ? PAYLOADS_PER_READ
      : ROWS_PER_READ;
    for await (const row of readRows(session, name, scope, tenant, limit)) {
      const redacted = redactRow(row, table, redactor);
      if (redacted === row) continue;
      counts[name] = (counts[name] ?? 0) + 1;
      if (isDryRun) continue;
      const changes = Object.keys(row)
        .filter((column) => redacted[column] !== row[column])
        .map((column) => sql`${sql.id(column)} = ${redacted[column]}`);
      const update = sql`update ${sql.table(name)} set ${sql.join(changes)}
        where ${ofTenant(scope, tenant)} and ${sql.id(scope.key)} = ${row[scope.key]}`;
      await new Statement(({ db }) => ({ compile: () => update.compile(db) })).run(session, {});
    }
  }
  return counts;
}

async function* readRows(
  session: Session,
  table: string,
  scope: RowScope,
  tenant: string,
  limit: number,
): AsyncGenerator<Row> {
  const key = sql.id(scope.key);
  for (let last: Row | undefined; ;) {
    const query = sql<Row>`select * from ${sql.table(table)}
      where ${ofTenant(scope, tenant)} ${last ? sql`and ${key} > ${last[scope.key]}` : sql``}
      order by ${key} limit ${sql.lit(limit)}`;
    const rows = await selectOnce(session, ({ db }) => ({ compile: () => query.compile(db) }));
    yield* rows.filter((row) => scope.belongsTo?.(row, tenant) ?? true);
    last = rows[limit - 1];
    if (!last) return;
  }
}

function ofTenant({ tenantColumn }: RowScope, tenant: string): RawBuilder<unknown> {
  return tenantColumn === undefined ? sql`1 = 1` : sql`${sql.id(tenantColumn)} = ${tenant}`;
}
