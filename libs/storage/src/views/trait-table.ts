import { bulkInsert, Statement, tuplesTable } from '@whocould/database';
import {
  type EntityKey,
  MIN_TIME,
  type Period,
  type Span,
  type Trait,
  type ValidTime,
} from '@whocould/domain';
import { sql } from 'kysely';
import { timelineStatements } from './timeline-statements';
import { type KeysArgs, ViewTable } from './view-table';

export interface TraitKey {
  readonly entity: EntityKey;
  readonly trait: Trait;
}

export interface TraitRow extends TraitKey, Span<string> {}

interface ValueArgs {
  tenant: number;
  trait: Trait;
  value: string;
}

const KEY_COLUMNS = { entity: 'bigint', trait: 'text' } as const;

/**
 * True of every row. The indexes by value have this condition, so only a query that repeats it can use them.
 * Otherwise PostgreSQL, until it has statistics, would search them for one entity's rows.
 */
const BY_VALUE = sql<boolean>`entity <> 0`;

const insert = bulkInsert('traits', {
  ...KEY_COLUMNS,
  to: 'bigint',
  from: 'bigint',
  value: 'text',
});

const timelines = timelineStatements<TraitKey, TraitRow>('traits', KEY_COLUMNS, 'value');

const selectByEntities = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('traits')
    .select(['entity', 'trait', 'from', 'to', 'value'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('entity', keys)),
);

// Steps from one value to the next in the index, where `distinct` would read every row.
const selectValues = new Statement(({ db }, { tenant, trait }: Omit<ValueArgs, 'value'>) => {
  const least = sql`select min(value) from traits
    where tenant = ${tenant} and trait = ${trait} and ${BY_VALUE}`;
  const query = sql<{ found: string }>`with recursive steps (found) as (
      ${least} union all select (${least} and value > found) from steps where found is not null
    ) select found from steps where found is not null`;
  return { compile: () => query.compile(db) };
});

const selectNetChanges = new Statement((dialect, args: ValueArgs & { tuples: number[][] }) => {
  const count = (column: 'from' | 'to'): ReturnType<typeof sql<number>> =>
    sql<number>`(select count(*) from traits
      where tenant = ${args.tenant} and trait = ${args.trait} and value = ${args.value} and ${BY_VALUE}
      and ${sql.id(column)} > given."after" and ${sql.id(column)} <= given."upTo")`;
  const columns = { after: 'bigint', upTo: 'bigint' } as const;
  return dialect.db
    .selectFrom(tuplesTable<{ after: number; upTo: number }>(dialect, args.tuples, columns))
    .select(['given.upTo', sql<number>`${count('from')} - ${count('to')}`.as('change')]);
});

const selectHolders = new Statement(({ db }, args: ValueArgs & { at: ValidTime }) =>
  db
    .selectFrom('traits')
    .select('entity')
    .where('tenant', '=', args.tenant)
    .where('trait', '=', args.trait)
    .where(BY_VALUE)
    .where('value', '=', args.value)
    .where('from', '<=', args.at)
    .where('to', '>', args.at),
);

const selectValuesAt = new Statement(({ db }, args: Omit<ValueArgs, 'value'> & { at: ValidTime }) =>
  db
    .selectFrom('traits')
    .select('value')
    .where('tenant', '=', args.tenant)
    .where('trait', '=', args.trait)
    .where(BY_VALUE)
    .where('from', '<=', args.at)
    .where('to', '>', args.at),
);

/** Each user's and space's traits through time, as of the latest position. */
export class TraitTable extends ViewTable {
  insert(rows: readonly TraitRow[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  remove(rows: readonly TraitRow[]): Promise<void> {
    return timelines.remove(this.session, this.tenant, rows);
  }

  /** Each trait's rows that overlap or adjoin its period, and perhaps the next; in no order. */
  findOverlapping(periods: readonly (TraitKey & Period)[]): Promise<TraitRow[]> {
    return timelines.findOverlapping(this.session, this.tenant, periods);
  }

  findByEntities(keys: readonly EntityKey[]): Promise<TraitRow[]> {
    return selectByEntities.all(this.session, { tenant: this.tenant, keys });
  }

  /** Each value that the trait has at any time, once. */
  async listValues(trait: Trait): Promise<string[]> {
    const rows = await selectValues.all(this.session, { tenant: this.tenant, trait });
    return rows.map(({ found }) => found);
  }

  /** One value for each entity that has the trait at that time. */
  async findValuesAt(trait: Trait, at: ValidTime): Promise<string[]> {
    const rows = await selectValuesAt.all(this.session, { tenant: this.tenant, trait, at });
    return rows.map(({ value }) => value);
  }

  async findHolders(trait: Trait, value: string, at: ValidTime): Promise<EntityKey[]> {
    const rows = await selectHolders.all(this.session, { tenant: this.tenant, trait, value, at });
    return rows.map(({ entity }) => entity);
  }

  /** How many entities have the value at each of the times, which must be ascending. */
  async count(trait: Trait, value: string, times: readonly ValidTime[]): Promise<number[]> {
    const tuples = times.map((time, index) => [times[index - 1] ?? MIN_TIME - 1, time]);
    const args = { tenant: this.tenant, trait, value, tuples };
    const changes = new Map<ValidTime, number>();
    for (const { upTo, change } of await selectNetChanges.all(this.session, args))
      changes.set(upTo, (changes.get(upTo) ?? 0) + change);
    let sum = 0;
    return times.map((time, index) =>
      time === times[index - 1] ? sum : (sum += changes.get(time) ?? 0),
    );
  }
}
