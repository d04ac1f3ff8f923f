import { type Columns, seekEach, type Session, Statement } from '@whocould/database';
import { chunksOf, FOREVER, type Period } from '@whocould/domain';
import { type RawBuilder, sql } from 'kysely';

const TIMELINES_PER_QUERY = 5000;

interface TuplesArgs {
  tenant: number;
  tuples: unknown[][];
}

export interface TimelineStatements<Key, Row> {
  remove(session: Session, tenant: number, rows: readonly (Key & Period)[]): Promise<void>;
  /** Each timeline's rows that overlap or adjoin its period, and perhaps the next; in no order. */
  findOverlapping(
    session: Session,
    tenant: number,
    periods: readonly (Key & Period)[],
  ): Promise<Row[]>;
}

/** For a table of timelines, whose primary key is the tenant, the columns of `key`, and each row's end. */
export function timelineStatements<Key, Row extends Key & Period>(
  table: 'access' | 'traits',
  key: Columns<Key>,
  valueColumn: keyof Row & string,
): TimelineStatements<Key, Row> {
  const keyNames = Object.keys(key) as (keyof Key & string)[];
  const columns = { ...key, to: 'bigint', from: 'bigint' } as const;
  const listOf = (owner: string, names: string[]): RawBuilder<unknown> =>
    sql`(${sql.join(names.map((name) => sql.id(owner, name)))})`;
  const isGiven = (
    owner: string,
    tenant: number,
    names: string[] = keyNames,
  ): RawBuilder<boolean> =>
    sql`${sql.id(owner, 'tenant')} = ${tenant} and ${listOf(owner, names)} = ${listOf('given', names)}`;

  const remove = new Statement((dialect, { tenant, tuples }: TuplesArgs) => {
    const names = [...keyNames, 'to'];
    const deletion = dialect.db.deleteFrom(table);
    if (dialect.name === 'sqlite') {
      const given = dialect.select(tuples, { ...key, to: 'bigint' });
      return deletion
        .where('tenant', '=', tenant)
        .where(sql<boolean>`${listOf(table, names)} in (${given})`);
    }
    const rows = seekEach(dialect, { tuples, columns, table }, (from) =>
      from.select(sql`ctid`.as('row')).where(isGiven(table, tenant, names)),
    );
    return deletion.where(dialect.isIn('ctid', rows));
  });

  // Both ends are bounds on the key, so a busy timeline's other rows are never visited.
  const selectOverlapping = new Statement((dialect, { tenant, tuples }: TuplesArgs) => {
    const end = sql.id(table, 'to');
    const nextEnd = sql`(select later."to" from ${sql.table(table)} as later
      where ${isGiven('later', tenant)} and later."to" > given."to" order by later."to" limit 1)`;
    const selected = [...keyNames, 'from', 'to', valueColumn];
    return seekEach(dialect, { tuples, columns, table }, (from) =>
      from
        .select(selected.map((name) => sql.id(table, name).as(name)))
        .where(isGiven(table, tenant))
        .where(sql<boolean>`${end} >= given."from"`)
        .where(sql<boolean>`${end} <= coalesce(${nextEnd}, ${sql.lit(FOREVER)})`),
    );
  });

  function* tuplesOf(rows: readonly (Key & Period)[]): Generator<unknown[][]> {
    for (const chunk of chunksOf(rows, TIMELINES_PER_QUERY))
      yield chunk.map((row) => [...keyNames.map((name) => row[name]), row.to, row.from]);
  }

  return {
    async remove(session, tenant, rows) {
      for (const tuples of tuplesOf(rows)) await remove.run(session, { tenant, tuples });
    },
    async findOverlapping(session, tenant, periods) {
      const found: Row[][] = [];
      for (const tuples of tuplesOf(periods))
        found.push((await selectOverlapping.all(session, { tenant, tuples })) as Row[]);
      return found.flat();
    },
  };
}
