import {
  bulkInsert,
  type Dialect,
  indexedBy,
  selectOnce,
  Statement,
  type Tables,
} from '@whocould/database';
import type { Moment, Period, Position } from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import { ViewTable } from './view-table';

/** One recorded act. It has a space, a resource or both. */
export type Use = Omit<Tables['uses'], 'tenant'>;
/** The last time at which a user did one thing in one place. */
export type LastUse = Omit<Use, 'position'>;

export interface UseFilter {
  readonly upTo: Position;
  readonly period: Period;
  readonly users?: readonly string[];
  /** Also matches the acts that name only a resource, since those may have been in the space. */
  readonly space?: string;
  /** Leaves out the acts that name no space. */
  readonly isPlaced?: boolean;
  readonly action?: string;
  readonly resource?: string;
}

const insert = bulkInsert('uses', {
  position: 'bigint',
  time: 'bigint',
  user: 'text',
  space: 'text',
  action: 'text',
  resource: 'text',
});

const deleteAll = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db.deleteFrom('uses').where('tenant', '=', tenant),
);

export class UseTable extends ViewTable {
  insert(uses: readonly Use[]): Promise<void> {
    return insert(this.session, this.tenant, uses);
  }

  clear(): Promise<void> {
    return deleteAll.run(this.session, { tenant: this.tenant });
  }

  /** The first matches in order of time and position, or the last ones in reverse. */
  scan(
    filter: UseFilter,
    { limit, after, order = 'asc' }: { limit: number; after?: Moment; order?: 'asc' | 'desc' },
  ): Promise<Use[]> {
    return selectOnce(this.session, (dialect) => {
      const query = this.matching(dialect, filter)
        .select(['position', 'time', 'user', 'space', 'action', 'resource'])
        .orderBy('time', order)
        .orderBy('position', order)
        .limit(limit);
      return after
        ? query.where(sql<boolean>`(time, position) > (${after.time}, ${after.position})`)
        : query;
    });
  }

  findLast(filter: UseFilter): Promise<LastUse[]> {
    return selectOnce(this.session, (dialect) =>
      this.matching(dialect, filter)
        .select(['user', 'space', 'action', 'resource', sql<number>`max(time)`.as('time')])
        .groupBy(['user', 'space', 'action', 'resource']),
    );
  }

  async listActions(filter: UseFilter): Promise<string[]> {
    const rows = await selectOnce(this.session, (dialect) =>
      this.matching(dialect, filter).select('action').distinct(),
    );
    return rows.map(({ action }) => action);
  }

  private matching(
    dialect: Dialect,
    { upTo, period, users, space, isPlaced, action, resource }: UseFilter,
  ): SelectQueryBuilder<Tables, 'uses', object> {
    // Only the event's header records its retraction.
    const retractedAt = sql`(select "retractedAt" from events
      where events.tenant = uses.tenant and events.position = uses.position)`;
    const index = users ? 'uses_by_user' : resource !== undefined && 'uses_by_resource';
    // PostgreSQL without statistics would read the whole period, and not look up each of several users.
    const time = users && users.length > 1 ? sql`time + 0` : sql`time`;
    let query = dialect.db
      .selectFrom((index ? indexedBy(dialect, 'uses', index) : 'uses') as 'uses')
      .where('tenant', '=', this.tenant)
      // The sum keeps the planner from preferring the primary key to the indexes on time.
      .where(sql<boolean>`position + 0 <= ${upTo}`)
      .where(sql<boolean>`${time} >= ${period.from} and ${time} < ${period.to}`)
      .where(sql<boolean>`coalesce(${retractedAt} > ${upTo}, true)`);
    if (users) query = query.where('user', 'in', users);
    if (space !== undefined)
      query = query.where((where) => where('space', '=', space).or('space', 'is', null));
    if (isPlaced) query = query.where('space', 'is not', null);
    if (action !== undefined) query = query.where('action', '=', action);
    return resource === undefined ? query : query.where('resource', '=', resource);
  }
}
