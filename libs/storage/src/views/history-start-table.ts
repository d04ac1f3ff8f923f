import { bulkInsert, Statement } from '@whocould/database';
import { FOREVER, type Position, type ValidTime } from '@whocould/domain';
import { ViewTable } from './view-table';

/** How far back a tenant's history reaches. Each time is FOREVER until there is such an event. */
export interface HistoryStart {
  /** The time of the earliest event about access. */
  readonly start: ValidTime;
  /** The time of the earliest snapshot. */
  readonly baseline: ValidTime;
}

export const NO_HISTORY_START: HistoryStart = { start: FOREVER, baseline: FOREVER };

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

/**
 * One row for each event that moved the history's start earlier, for queries at past positions. No rows are
 * added after the first retraction.
 */
export class HistoryStartTable extends ViewTable {
  insert(rows: readonly (HistoryStart & { position: Position })[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  async at(position: Position): Promise<HistoryStart> {
    return (
      (await selectAt.first(this.session, { tenant: this.tenant, position })) ?? NO_HISTORY_START
    );
  }
}
