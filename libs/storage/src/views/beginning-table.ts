import { bulkInsert, Statement } from '@whocould/database';
import { FOREVER, type Position, type ValidTime } from '@whocould/domain';
import { ViewTable } from './view-table';

/** How far back the record reaches. Each is FOREVER while there is none. */
export interface Beginning {
  /** The time of the earliest event about access. */
  readonly start: ValidTime;
  /** The time of the earliest snapshot. */
  readonly baseline: ValidTime;
}

export const NO_BEGINNING: Beginning = { start: FOREVER, baseline: FOREVER };

const insert = bulkInsert('beginnings', {
  position: 'bigint',
  start: 'bigint',
  baseline: 'bigint',
});

const selectAt = new Statement(
  ({ db }, { tenant, position }: { tenant: number; position: number }) =>
    db
      .selectFrom('beginnings')
      .select(['start', 'baseline'])
      .where('tenant', '=', tenant)
      .where('position', '<=', position)
      .orderBy('position', 'desc')
      .limit(1),
);

/** One row for each event that moved the beginning back, for answers at earlier positions. It ends at the first retraction. */
export class BeginningTable extends ViewTable {
  insert(rows: readonly (Beginning & { position: Position })[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  async at(position: Position): Promise<Beginning> {
    return (await selectAt.first(this.session, { tenant: this.tenant, position })) ?? NO_BEGINNING;
  }
}
