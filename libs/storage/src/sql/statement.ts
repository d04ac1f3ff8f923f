import { chunksOf, getOrAdd } from '@whocould/domain';
import { type Compilable, type CompiledQuery, sql } from 'kysely';
import type { Session } from './database';
import type { Columns, Dialect } from './dialect';
import type { Tables } from './tables';

class Placeholder {
  constructor(readonly name: string) {}
}

const PLACEHOLDERS = new Proxy({}, { get: (_, name: string) => new Placeholder(name) });

/**
 * A query that is compiled once for each dialect, since building one costs more than running it.
 * `build` sees placeholders in place of its arguments: it may pass them on, but not inspect them.
 */
export class Statement<Args extends object, Row> {
  private readonly compiled = new Map<Dialect, CompiledQuery<Row>>();

  constructor(private readonly build: (dialect: Dialect, args: Args) => Compilable<Row>) {}

  all(session: Session, args: Args): Promise<Row[]> {
    return session.all(...this.bind(session.dialect, args)) as Promise<Row[]>;
  }

  first(session: Session, args: Args): Promise<Row | undefined> {
    return session.first(...this.bind(session.dialect, args)) as Promise<Row | undefined>;
  }

  run(session: Session, args: Args): Promise<void> {
    return session.run(...this.bind(session.dialect, args));
  }

  private bind(dialect: Dialect, args: Args): [sql: string, values: unknown[]] {
    const query = getOrAdd(this.compiled, dialect, () =>
      this.build(dialect, PLACEHOLDERS as Args).compile(),
    );
    const values = query.parameters.map((parameter) => {
      const value =
        parameter instanceof Placeholder ? args[parameter.name as keyof Args] : parameter;
      return Array.isArray(value) ? JSON.stringify(value) : value;
    });
    return [query.sql, values];
  }
}

/** For a query whose shape depends on its arguments. */
export function selectOnce<Row>(
  session: Session,
  build: (dialect: Dialect) => Compilable<Row>,
): Promise<Row[]> {
  return new Statement(build).all(session, {});
}

const ROWS_PER_INSERT = 2000;

type RowOf<Table extends keyof Tables> = Omit<Tables[Table], 'tenant'>;

/** Inserts any number of one tenant's rows. */
export function bulkInsert<Table extends keyof Tables>(
  table: Table,
  columns: Columns<RowOf<Table>>,
): (session: Session, tenant: number, rows: readonly RowOf<Table>[]) => Promise<void> {
  const names = Object.keys(columns) as (keyof RowOf<Table> & string)[];
  const statement = new Statement((dialect, args: { tenant: number; tuples: unknown[] }) => ({
    compile: () =>
      sql`insert into ${sql.table(table)} (tenant, ${sql.join(names.map((name) => sql.id(name)))})
        select cast(${args.tenant} as bigint), given.*
        from (${dialect.select(args.tuples, columns)}) as given`.compile(dialect.db),
  }));
  return async (session, tenant, rows) => {
    for (const chunk of chunksOf(rows, ROWS_PER_INSERT)) {
      const tuples = chunk.map((row) => names.map((name) => row[name]));
      await statement.run(session, { tenant, tuples });
    }
  };
}
