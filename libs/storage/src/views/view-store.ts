import { type Database, type Session, Statement, type WriteOptions } from '@whocould/database';
import { ensureDefined, type Position } from '@whocould/domain';
import type { TenantPosition } from '../log/event-log';
import {
  emptyOffset,
  type PausedBatch,
  type ProjectionOffset,
  TenantViews,
  usablePosition,
} from './tenant-views';

/** No tenant has this key. */
const NO_TENANT = -1;

const selectOne = new Statement(({ db }, { name }: { name: string }) =>
  db
    .selectFrom('checkpoints')
    .select(['tenant', 'position', 'lastEntry', 'watermark', 'epoch'])
    .select(['start', 'baseline', 'feedId', 'feedLength'])
    .select(['revision', 'projector', 'lastRetraction', 'lastErasure', 'paused'])
    .where('name', '=', name),
);

const selectAll = new Statement(({ db }) =>
  db
    .selectFrom('checkpoints')
    .select(['name', 'position', 'projector', 'feedId', 'feedLength', 'paused']),
);

/** The read models: everything that is derived from the log. */
export class ViewStore {
  constructor(private readonly database: Database) {}

  /** Reads from one consistent snapshot. `views` is undefined before the tenant's first projection. */
  read<T>(tenant: string, work: (views: TenantViews | undefined) => Promise<T>): Promise<T> {
    return this.database.read(async (session) => work(await open(session, tenant)));
  }

  /** Reads the views of a tenant that has no events. */
  readEmpty<T>(work: (views: TenantViews) => Promise<T>): Promise<T> {
    return this.database.read((session) =>
      work(new TenantViews(session, NO_TENANT, emptyOffset())),
    );
  }

  /** One transaction, with no other writer to this tenant's views. */
  write<T>(
    tenant: string,
    work: (views: TenantViews) => Promise<T>,
    options?: WriteOptions,
  ): Promise<T> {
    return this.database.write(
      `views ${tenant}`,
      async (session) => work((await open(session, tenant)) ?? (await create(session, tenant))),
      options,
    );
  }

  position(tenant: string): Promise<Position> {
    return this.read(tenant, (views) => Promise.resolve(views ? usablePosition(views.offset) : 0));
  }

  positions(): Promise<
    (TenantPosition & Pick<ProjectionOffset, 'projector' | 'feedId' | 'feedLength' | 'paused'>)[]
  > {
    return this.database.read(async (session) =>
      (await selectAll.all(session, {})).map(withParsedBatch),
    );
  }
}

async function open(session: Session, name: string): Promise<TenantViews | undefined> {
  const row = await selectOne.first(session, { name });
  return row && new TenantViews(session, row.tenant, withParsedBatch(row));
}

async function create(session: Session, name: string): Promise<TenantViews> {
  const row = { name, ...emptyOffset(), paused: null };
  await new Statement(({ db }) => db.insertInto('checkpoints').values(row)).run(session, {});
  return ensureDefined(await open(session, name), 'the new offset');
}

function withParsedBatch<Row extends { paused: string | null }>(
  row: Row,
): Omit<Row, 'paused'> & Pick<ProjectionOffset, 'paused'> {
  const paused = row.paused === null ? null : (JSON.parse(row.paused) as PausedBatch);
  return Object.assign(row as Omit<Row, 'paused'>, { paused });
}
