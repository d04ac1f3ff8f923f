import { type Session, Statement } from '@whocould/database';
import { ensureDefined } from '@whocould/domain';
import type { TenantPosition } from './event-log';

/** The end of a tenant's log. */
export interface LogHead {
  readonly tenant: number;
  readonly position: number;
  readonly recordedAt: number;
  /** The minimum projector version that can read the log. */
  readonly leastVersion: number;
  /** The position of the last `person.erased`, or 0. */
  readonly lastErasure: number;
}

const selectOne = new Statement(({ db }, { name }: { name: string }) =>
  db
    .selectFrom('tenants')
    .select(['tenant', 'position', 'recordedAt', 'leastVersion', 'lastErasure'])
    .where('name', '=', name),
);

const selectAll = new Statement(({ db }) =>
  db.selectFrom('tenants').select(['name', 'position']).orderBy('tenant'),
);

const insert = new Statement(({ db }, { name }: { name: string }) =>
  db.insertInto('tenants').values({ name, position: 0, recordedAt: 0 }),
);

const update = new Statement(
  ({ db }, { tenant, position, recordedAt, leastVersion, lastErasure }: LogHead) =>
    db
      .updateTable('tenants')
      .set({ position, recordedAt, leastVersion, lastErasure })
      .where('tenant', '=', tenant),
);

export function findHead(session: Session, name: string): Promise<LogHead | undefined> {
  return selectOne.first(session, { name });
}

export function listHeads(session: Session): Promise<TenantPosition[]> {
  return selectAll.all(session, {});
}

export async function createHead(session: Session, name: string): Promise<LogHead> {
  await insert.run(session, { name });
  return ensureDefined(await findHead(session, name), 'the new tenant');
}

export function saveHead(session: Session, head: LogHead): Promise<void> {
  return update.run(session, head);
}
