import {
  bulkInsert,
  type Columns,
  type Dialect,
  batchPerTick,
  seekEach,
  Statement,
  type Tables,
} from '@whocould/database';
import { type EntityKey, isInstant, MIN_TIME, type Period, type ValidTime } from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { StandingKey } from './standing-table';
import { timelineStatements } from './timeline-statements';
import { type KeysArgs, ViewTable } from './view-table';

export interface PairKey {
  readonly user: EntityKey;
  readonly space: EntityKey;
}

export interface AccessRow extends PairKey, Period {
  readonly standing: StandingKey;
}

/** A row's primary key, which is also the scan order: user, space and end time. */
export interface AccessRowKey extends PairKey {
  readonly to: ValidTime;
}

/** Before every row. */
export const SCAN_START: AccessRowKey = { user: -1, space: -1, to: MIN_TIME };

const COLUMNS = ['access.user', 'access.space', 'access.from', 'access.to', 'standing'] as const;
const KEY_COLUMNS = { user: 'bigint', space: 'bigint', to: 'bigint' } as const;

const insert = bulkInsert('access', { ...KEY_COLUMNS, from: 'bigint', standing: 'bigint' });

const timelines = timelineStatements<PairKey, AccessRow>(
  'access',
  { user: 'bigint', space: 'bigint' },
  'standing',
);

interface TuplesArgs {
  tenant: number;
  tuples: number[][];
}

interface ScanArgs extends AccessRowKey {
  tenant: number;
  start: number;
  end: number;
  limit: number;
}

function orderedRows(
  { db }: Dialect,
  args: ScanArgs,
): SelectQueryBuilder<Tables, 'access', AccessRow> {
  return db
    .selectFrom('access')
    .select(COLUMNS)
    .where('tenant', '=', args.tenant)
    .orderBy('user')
    .orderBy('space')
    .orderBy('to')
    .limit(args.limit);
}

function overlapping(dialect: Dialect, args: ScanArgs): ReturnType<typeof orderedRows> {
  return orderedRows(dialect, args).where('to', '>', args.start).where('from', '<', args.end);
}

const scanPair = new Statement((dialect, args: ScanArgs) =>
  orderedRows(dialect, args)
    .where('user', '=', args.user)
    .where('space', '=', args.space)
    .where('to', '>', args.to),
);

const scanUser = new Statement((dialect, args: ScanArgs) =>
  overlapping(dialect, args)
    .where('user', '=', args.user)
    .where(sql<boolean>`(space, "to") > (${args.space}, ${args.to})`),
);

const scanSpace = new Statement((dialect, args: ScanArgs) =>
  overlapping(dialect, args)
    .where('space', '=', args.space)
    .where(sql<boolean>`("user", "to") > (${args.user}, ${args.to})`),
);

const scanSpaceAt = new Statement((dialect, args: ScanArgs) =>
  overlapping(dialect, args)
    .clearSelect()
    .select(['user', 'standing'])
    .where('space', '=', args.space)
    .where('user', '>', args.user),
);

const scanTenant = new Statement((dialect, args: ScanArgs) =>
  overlapping(dialect, args).where(
    sql<boolean>`("user", space, "to") > (${args.user}, ${args.space}, ${args.to})`,
  ),
);

const selectEndingAfter = new Statement(({ db }, args: AccessRowKey & { tenant: number }) =>
  db
    .selectFrom('access')
    .select(['from', 'standing'])
    .where('tenant', '=', args.tenant)
    .where('user', '=', args.user)
    .where('space', '=', args.space)
    .where('to', '>', args.to)
    .orderBy('to')
    .limit(sql.lit(1)),
);

const INDEXED_KEY_COLUMNS: Columns<AccessRowKey & { index: number }> = {
  ...KEY_COLUMNS,
  index: 'bigint',
};

const selectEachEndingAfter = new Statement((dialect, { tenant, tuples }: TuplesArgs) =>
  seekEach(dialect, { tuples, columns: INDEXED_KEY_COLUMNS, table: 'access' }, (access) =>
    access
      .select(['given.index', 'from', 'standing'])
      .where('tenant', '=', tenant)
      .whereRef('access.user', '=', 'given.user')
      .whereRef('access.space', '=', 'given.space')
      .whereRef('access.to', '>', 'given.to')
      .orderBy('access.to')
      .limit(sql.lit(1)),
  ),
);

const selectPairsOfUsers = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('access')
    .select(['user', 'space'])
    .distinct()
    .where('tenant', '=', tenant)
    .where(dialect.isIn('user', keys)),
);

type RowStart = Pick<AccessRow, 'from' | 'standing'>;

export class AccessTable extends ViewTable {
  private batchedSeek: ((place: AccessRowKey) => Promise<RowStart | undefined>) | undefined;

  insert(rows: readonly AccessRow[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  remove(rows: readonly AccessRow[]): Promise<void> {
    return timelines.remove(this.session, this.tenant, rows);
  }

  /** Each pair's rows that overlap or adjoin its period, and perhaps the next; in no order. */
  findOverlapping(pairs: readonly (PairKey & Period)[]): Promise<AccessRow[]> {
    return timelines.findOverlapping(this.session, this.tenant, pairs);
  }

  findPairs(users: readonly EntityKey[]): Promise<PairKey[]> {
    return selectPairsOfUsers.all(this.session, { tenant: this.tenant, keys: users });
  }

  async standingAt({ user, space }: PairKey, at: ValidTime): Promise<StandingKey | undefined> {
    const place = { tenant: this.tenant, user, space, to: at };
    const row = await (this.session.dialect.name === 'sqlite'
      ? selectEndingAfter.first(this.session, place)
      : (this.batchedSeek ??= batchPerTick((places) => this.firstEndingAfterEach(places)))(place));
    return row && row.from <= at ? row.standing : undefined;
  }

  /** The next rows after a key that match the filter and overlap the period. Rows may be clipped to the period. */
  async scan(
    filter: Partial<PairKey>,
    period: Period,
    after: AccessRowKey,
    limit: number,
  ): Promise<AccessRow[]> {
    const { user = after.user, space = after.space } = filter;
    const start = period.from;
    const end = period.to;
    const args = { tenant: this.tenant, user, space, to: after.to, start, end, limit };
    if (filter.user === undefined && filter.space !== undefined && isInstant(period)) {
      // A pair has one row at an instant, so its times, which are most of the cost of reading it, are skipped.
      const rows = await scanSpaceAt.all(this.session, args);
      return rows.map((row) => ({
        user: row.user,
        space,
        from: start,
        to: end,
        standing: row.standing,
      }));
    }
    if (filter.user === undefined) {
      return (filter.space === undefined ? scanTenant : scanSpace).all(this.session, args);
    }
    if (filter.space === undefined) return scanUser.all(this.session, args);
    const rows = await scanPair.all(this.session, { ...args, to: Math.max(after.to, start) });
    return rows.filter(({ from }) => from < end);
  }

  /** Batches lookups for PostgreSQL, where the round trip costs more than the lookup. */
  private async firstEndingAfterEach(places: AccessRowKey[]): Promise<(RowStart | undefined)[]> {
    const tuples = places.map(({ user, space, to }, index) => [user, space, to, index]);
    const rows = await selectEachEndingAfter.all(this.session, { tenant: this.tenant, tuples });
    const byIndex = new Map(rows.map((row) => [row.index, row]));
    return places.map((_, index) => byIndex.get(index));
  }
}
