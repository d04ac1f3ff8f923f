import { bulkInsert, selectOnce, Statement, type Tables } from '@whocould/database';
import { type EntityKey, FOREVER, type Position } from '@whocould/domain';
import type { PairKey } from './access-table';
import { type KeysArgs, ViewTable } from './view-table';

/** `causes` holds positions, separated by commas. `correction` is 1 or 0. */
export type FeedRow = Omit<Tables['feed'], 'tenant'>;

export interface FeedFilter extends Partial<PairKey> {
  readonly startingBy?: number;
  /** Keeps the changes that begin or end after this time. */
  readonly turningAfter?: number;
  readonly order?: 'asc' | 'desc';
}

const TYPES = {
  sequence: 'bigint',
  position: 'bigint',
  user: 'bigint',
  space: 'bigint',
  from: 'bigint',
  to: 'bigint',
  before: 'bigint',
  after: 'bigint',
  causes: 'text',
  correction: 'bigint',
} as const;
const COLUMNS = Object.keys(TYPES) as (keyof FeedRow)[];

const insert = bulkInsert('feed', TYPES);

const selectPosition = new Statement(({ db }, args: { tenant: number; sequence: number }) =>
  db
    .selectFrom('feed')
    .select('position')
    .where('tenant', '=', args.tenant)
    .where('sequence', '=', args.sequence),
);

const selectOfUsers = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('feed')
    .select(COLUMNS)
    .where('tenant', '=', tenant)
    .where(dialect.isIn('user', keys))
    .orderBy('user')
    .orderBy('sequence'),
);

export class FeedTable extends ViewTable {
  insert(rows: readonly FeedRow[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  /** The first matches with a sequence number in (after, upTo], in feed order or from the end. */
  scan(filter: FeedFilter, after: number, upTo: number, limit: number): Promise<FeedRow[]> {
    const { user, space, startingBy, turningAfter, order } = filter;
    return selectOnce(this.session, ({ db }) => {
      let query = db
        .selectFrom('feed')
        .select(COLUMNS)
        .where('tenant', '=', this.tenant)
        .where('sequence', '>', after)
        .where('sequence', '<=', upTo);
      if (user !== undefined) query = query.where('user', '=', user);
      if (space !== undefined) query = query.where('space', '=', space);
      if (startingBy !== undefined) query = query.where('from', '<=', startingBy);
      if (turningAfter !== undefined) {
        query = query.where((where) =>
          where('from', '>', turningAfter).or(
            where('to', '>', turningAfter).and('to', '<', FOREVER),
          ),
        );
      }
      return query.orderBy('sequence', order ?? 'asc').limit(limit);
    });
  }

  findByUsers(users: readonly EntityKey[]): Promise<FeedRow[]> {
    return selectOfUsers.all(this.session, { tenant: this.tenant, keys: users });
  }

  async positionOf(sequence: number): Promise<Position | undefined> {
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
}
