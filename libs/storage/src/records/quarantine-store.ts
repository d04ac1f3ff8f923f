import { type Database, selectOnce, Statement, type Tables } from '@whocould/database';
import type { Redactor } from '@whocould/domain';
import type { Selectable } from 'kysely';
import { RECORD_TABLES, redactRow } from '../erasure/record-columns';
import type { RedactorCache } from '../erasure/redactor-cache';
import { findHead } from '../log/tenant-table';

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

export const QUARANTINE_LOCK = 'quarantine';

const insert = new Statement(({ db }, row: NewQuarantineRow) => {
  const { fingerprint, tenant, receivedAt, origin, reason, payload } = row;
  return db
    .insertInto('quarantine')
    .values({ fingerprint, tenant, receivedAt, origin, reason, payload, status: 'waiting' })
    .onConflict((conflict) => conflict.column('fingerprint').doNothing());
});

const selectErasing = new Statement(({ db }) =>
  db.selectFrom('tenants').select('name').where('lastErasure', '>', 0),
);

const selectWaitingIds = new Statement(({ db }, args: { tenant: string; limit: number }) =>
  db
    .selectFrom('quarantine')
    .select('id')
    .where('status', '=', 'waiting')
    .where('tenant', '=', args.tenant)
    .orderBy('id')
    .limit(args.limit),
);

const update = new Statement(({ db }, { id, status, reason }: QuarantineRow) =>
  db
    .updateTable('quarantine')
    .set({ status, reason })
    .where('id', '=', id)
    .where('status', '<>', 'stored'),
);

/** Rejected input whose sender cannot be sent an error. Rows change status, and are never removed. */
export class QuarantineStore {
  /** Counts this process's writes, so that its caches need not wait to expire. */
  revision = 0;

  constructor(
    private readonly database: Database,
    private readonly redactors: RedactorCache,
  ) {}

  /** A row whose fingerprint is known is a redelivery, and is left out. The text of erased people is taken out. */
  async add(rows: readonly NewQuarantineRow[]): Promise<void> {
    await this.database.write(QUARANTINE_LOCK, async (session) => {
      const redactors = new Map<string, Redactor | undefined>();
      for (const { name } of await selectErasing.all(session, {}))
        redactors.set(name, await this.redactors.get(session, await findHead(session, name)));
      for (let row of rows) {
        for (const [name, redactor] of redactors) {
          if (redactor && (row.tenant ?? name) === name)
            row = redactRow(row, RECORD_TABLES.quarantine, redactor);
        }
        await insert.run(session, row);
      }
    });
    this.revision++;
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

  async findWaitingIds(tenant: string, limit: number): Promise<number[]> {
    const rows = await this.database.read((session) =>
      selectWaitingIds.all(session, { tenant, limit }),
    );
    return rows.map(({ id }) => id);
  }

  /** Saves the status and the reason. */
  async update(row: QuarantineRow): Promise<void> {
    await this.database.write(QUARANTINE_LOCK, (session) => update.run(session, row));
    this.revision++;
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
