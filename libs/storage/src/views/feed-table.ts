import { bulkInsert, selectOnce, Statement } from '@whocould/database';
import { type EntityKey, FOREVER, type Position } from '@whocould/domain';
import type { PairKey } from './access-table';
import {
  type FeedRow,
  type FeedRun,
  MAX_RUN_LENGTH,
  packRuns,
  runPatternOf,
  unpackRun,
} from './feed-runs';
import { type KeysArgs, ViewTable } from './view-table';

export interface FeedFilter extends Partial<PairKey> {
  readonly startingBy?: number;
  /** Keeps the changes that begin or end after this time. */
  readonly turningAfter?: number;
  readonly order?: 'asc' | 'desc';
}

const RUNS_PER_QUERY = 64;

const TYPES = {
  last: 'bigint',
  position: 'bigint',
  user: 'bigint',
  earliest: 'bigint',
  latest: 'bigint',
  changes: 'text',
} as const;
const COLUMNS = Object.keys(TYPES) as (keyof FeedRun)[];

const insert = bulkInsert('feed_runs', TYPES);

const selectPosition = new Statement(({ db }, args: { tenant: number; sequence: number }) =>
  db
    .selectFrom('feed_runs')
    .select('position')
    .where('tenant', '=', args.tenant)
    .where('last', '>=', args.sequence)
    .orderBy('last')
    .limit(1),
);

const selectOfUsers = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('feed_runs')
    .select(COLUMNS)
    .where('tenant', '=', tenant)
    .where(dialect.isIn('user', keys))
    .orderBy('user')
    .orderBy('last'),
);

export class FeedTable extends ViewTable {
  insert(rows: readonly FeedRow[]): Promise<void> {
    return insert(this.session, this.tenant, packRuns(rows));
  }

  /** The first matches with a sequence number in (after, upTo], in feed order or from the end. */
  async scan(filter: FeedFilter, after: number, upTo: number, limit: number): Promise<FeedRow[]> {
    if (after >= upTo) return [];
    const isReversed = filter.order === 'desc';
    const found: FeedRow[] = [];
    let low = after;
    let high = upTo + MAX_RUN_LENGTH;
    for (;;) {
      const runs = await this.findRuns(filter, low, high);
      for (const run of runs) {
        const rows = unpackRun(run).filter(
          (row) => row.sequence > after && row.sequence <= upTo && matches(row, filter),
        );
        found.push(...(isReversed ? rows.reverse() : rows));
        if (found.length >= limit) return found.slice(0, limit);
      }
      const last = runs[RUNS_PER_QUERY - 1]?.last;
      if (last === undefined) break;
      if (isReversed) high = last - 1;
      else low = last;
    }
    return found;
  }

  async findByUsers(users: readonly EntityKey[]): Promise<FeedRow[]> {
    const runs = await selectOfUsers.all(this.session, { tenant: this.tenant, keys: users });
    return runs.flatMap(unpackRun);
  }

  async positionOf(sequence: number): Promise<Position | undefined> {
    if (sequence < 1) return undefined;
    return (await selectPosition.first(this.session, { tenant: this.tenant, sequence }))?.position;
  }

  /** How many of the feed's changes had been made by a position. Positions never decrease. */
  async lengthAt(position: Position, feedLength: number): Promise<number> {
    let low = 0;
    let high = feedLength;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (((await this.positionOf(middle)) ?? Infinity) <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The first runs that end in (after, upTo] and may hold a match. */
  private findRuns(filter: FeedFilter, after: number, upTo: number): Promise<FeedRun[]> {
    const { user, space, startingBy, turningAfter, order } = filter;
    return selectOnce(this.session, ({ db }) => {
      let query = db
        .selectFrom('feed_runs')
        .select(COLUMNS)
        .where('tenant', '=', this.tenant)
        .where('last', '>', after)
        .where('last', '<=', upTo);
      if (user !== undefined) query = query.where('user', '=', user);
      if (space !== undefined) query = query.where('changes', 'like', runPatternOf(space));
      if (startingBy !== undefined) query = query.where('earliest', '<=', startingBy);
      if (turningAfter !== undefined) query = query.where('latest', '>', turningAfter);
      return query.orderBy('last', order ?? 'asc').limit(RUNS_PER_QUERY);
    });
  }
}

function matches({ space, from, to }: FeedRow, filter: FeedFilter): boolean {
  const { startingBy = Infinity, turningAfter = -Infinity } = filter;
  return (
    space === (filter.space ?? space) &&
    from <= startingBy &&
    (to < FOREVER ? to : from) > turningAfter
  );
}
