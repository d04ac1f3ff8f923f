import { Statement } from '@whocould/database';
import { chunksOf, type EntityKey, type Mark } from '@whocould/domain';
import { sql } from 'kysely';
import { ViewTable } from './view-table';

export interface MarkRow {
  readonly entity: EntityKey;
  readonly mark: Mark;
}

const ROWS_PER_INSERT = 2000;

// `where true` tells SQLite's parser that `on conflict` is not the condition of a join.
const insert = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: unknown[] }) => {
    const given = dialect.select(tuples, { entity: 'bigint', mark: 'text' });
    const query = sql`insert into marks (tenant, entity, mark)
    select cast(${tenant} as bigint), given.* from (${given}) as given where true on conflict do nothing`;
    return { compile: () => query.compile(dialect.db) };
  },
);

const selectAll = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db.selectFrom('marks').select(['entity', 'mark']).where('tenant', '=', tenant),
);

const selectMarked = new Statement(({ db }, { tenant, mark }: { tenant: number; mark: Mark }) =>
  db.selectFrom('marks').select('entity').where('tenant', '=', tenant).where('mark', '=', mark),
);

export class MarkTable extends ViewTable {
  /** Skips the marks that are already there. */
  async insert(rows: readonly MarkRow[]): Promise<void> {
    for (const chunk of chunksOf(rows, ROWS_PER_INSERT)) {
      const tuples = chunk.map(({ entity, mark }) => [entity, mark]);
      await insert.run(this.session, { tenant: this.tenant, tuples });
    }
  }

  async findMarked(mark: Mark): Promise<EntityKey[]> {
    const rows = await selectMarked.all(this.session, { tenant: this.tenant, mark });
    return rows.map(({ entity }) => entity);
  }

  list(): Promise<MarkRow[]> {
    return selectAll.all(this.session, { tenant: this.tenant });
  }
}
