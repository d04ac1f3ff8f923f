import { type Database, selectOnce, Statement, type Tables } from '@whocould/database';
import type { Selectable } from 'kysely';

/** `origin` and `reason` are JSON. `payload` is base64, since it need not be text. */
export type QuarantineRow = Selectable<Tables['quarantine']>;
export type QuarantineStatus = QuarantineRow['status'];
export type NewQuarantineRow = Omit<QuarantineRow, 'id' | 'status'>;

export interface QuarantineFilter {
  readonly tenant?: string;
  readonly status?: QuarantineStatus;
  readonly id?: number;
  readonly after?: number;
}

const insert = new Statement(({ db }, row: NewQuarantineRow) => {
  const { fingerprint, tenant, receivedAt, origin, reason, payload } = row;
  return db
    .insertInto('quarantine')
    .values({ fingerprint, tenant, receivedAt, origin, reason, payload, status: 'waiting' })
    .onConflict((conflict) => conflict.column('fingerprint').doNothing());
});

const update = new Statement(({ db }, { id, status, reason }: QuarantineRow) =>
  db
    .updateTable('quarantine')
    .set({ status, reason })
    .where('id', '=', id)
    .where('status', '<>', 'stored'),
);

/** Rejected input whose sender cannot be sent an error. Rows change status, and are never removed. */
export class QuarantineStore {
  constructor(private readonly database: Database) {}

  /** A row whose fingerprint is known is a redelivery, and is left out. */
  add(rows: readonly NewQuarantineRow[]): Promise<void> {
    return this.database.write('quarantine', async (session) => {
      for (const row of rows) await insert.run(session, row);
    });
  }

  find(
    { tenant, status, id, after = 0 }: QuarantineFilter,
    limit: number,
  ): Promise<QuarantineRow[]> {
    return this.database.read((session) =>
      selectOnce(session, ({ db }) => {
        let query = db.selectFrom('quarantine').selectAll().where('id', '>', after);
        if (tenant !== undefined) query = query.where('tenant', '=', tenant);
        if (status !== undefined) query = query.where('status', '=', status);
        if (id !== undefined) query = query.where('id', '=', id);
        return query.orderBy('id').limit(limit);
      }),
    );
  }

  /** Saves the status and the reason. */
  update(row: QuarantineRow): Promise<void> {
    return this.database.write('quarantine', (session) => update.run(session, row));
  }

  async countWaiting(tenant?: string): Promise<number> {
    const [row] = await this.database.read((session) =>
      selectOnce(session, ({ db }) => {
        const query = db
          .selectFrom('quarantine')
          .select(db.fn.countAll<number>().as('count'))
          .where('status', '=', 'waiting');
        return tenant === undefined ? query : query.where('tenant', '=', tenant);
      }),
    );
    return row?.count ?? 0;
  }
}
