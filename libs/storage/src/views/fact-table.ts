import { bulkInsert, type Dialect, tuplesTable, Statement, type Tables } from '@whocould/database';
import {
  type EntityKey,
  type EntityKind,
  type Fact,
  type Moment,
  OBSERVATION_ATTRIBUTES,
  type Position,
  TENANT,
} from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { RetractedEvent } from './retraction-table';
import { effectiveAt, type KeysArgs, type RetractionArgs, ViewTable } from './view-table';

/** Spelled out, so that the planner sees that the partial index applies. */
export const HAS_TARGET = sql<boolean>`target <> 0`;

const insert = bulkInsert('facts', {
  entity: 'bigint',
  position: 'bigint',
  ordinal: 'bigint',
  time: 'bigint',
  attribute: 'text',
  target: 'bigint',
  item: 'text',
  value: 'text',
  until: 'bigint',
  basis: 'text',
});

interface KeysUpTo extends KeysArgs {
  upTo: number;
}

function factsAbout(
  dialect: Dialect,
  { tenant, keys, upTo }: KeysUpTo,
): SelectQueryBuilder<Tables, 'facts', Fact> {
  return dialect.db
    .selectFrom('facts')
    .select(['entity', 'attribute', 'target', 'item', 'value', 'time', 'position'])
    .select(['until', 'basis', 'retractedAt'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('entity', keys))
    .where('position', '<=', upTo)
    .orderBy('entity')
    .orderBy('position')
    .orderBy('ordinal');
}

const selectAbout = new Statement(factsAbout);

const selectAboutInSpace = new Statement((dialect, args: KeysUpTo & { space: number }) =>
  factsAbout(dialect, args).where((where) =>
    where('attribute', 'not in', ['role', 'roles-cleared']).or('target', '=', args.space),
  ),
);

const selectAdoptions = new Statement((dialect, args: KeysUpTo & { after: number }) =>
  factsAbout(dialect, args)
    // Given only a list of one key, PostgreSQL without statistics would read all of the tenant's facts.
    .where('entity', '=', TENANT)
    .where('position', '>', args.after)
    .where('attribute', 'in', ['edition', 'inline-policy']),
);

const selectObservations = new Statement((dialect, args: KeysUpTo) =>
  factsAbout(dialect, args).where('attribute', 'in', OBSERVATION_ATTRIBUTES),
);

const markRetracted = new Statement(({ db }, args: RetractionArgs) =>
  db
    .updateTable('facts')
    .set({ retractedAt: args.retractedAt })
    .where('tenant', '=', args.tenant)
    .where('entity', '=', args.entity)
    .where('position', '=', args.position),
);

const selectOnRecord = new Statement(
  (dialect, args: { tenant: number; tuples: number[][]; upTo: number }) => {
    const facts = dialect.db
      .selectFrom('facts')
      .select('position')
      .where('tenant', '=', args.tenant)
      .where(effectiveAt(args.upTo));
    const key = sql.ref<number>('given.key');
    // Scalar subqueries stay index lookups. PostgreSQL would turn an `exists` into a scan of the tenant.
    const own = facts.where('entity', '=', key).limit(1);
    const reference = facts.where('target', '=', key).where(HAS_TARGET).limit(1);
    return dialect.db
      .selectFrom(tuplesTable<{ key: number }>(dialect, args.tuples, { key: 'bigint' }))
      .select('given.key')
      .where(sql<boolean>`coalesce(${own}, ${reference}) is not null`);
  },
);

const selectFirstReferences = new Statement(
  (dialect, args: { tenant: number; tuples: number[][]; upTo: number; except: number[] }) =>
    dialect.db
      .selectFrom(tuplesTable<{ key: number }>(dialect, args.tuples, { key: 'bigint' }))
      .select('given.key')
      .select((outer) =>
        outer
          .selectFrom('facts')
          .select(sql<string>`time || ' ' || position`.as('moment'))
          .where('tenant', '=', args.tenant)
          .whereRef('target', '=', 'given.key')
          .where(HAS_TARGET)
          .where(effectiveAt(args.upTo))
          .where(sql<boolean>`not (${dialect.isIn('position', args.except)})`)
          .orderBy('time')
          .orderBy('position')
          .limit(1)
          .as('moment'),
      ),
);

const selectFirstTimes = new Statement(
  ({ db }, args: { tenant: number; key: number; upTo: number }) =>
    db
      .selectFrom('facts')
      .select(sql<number | null>`min(time)`.as('first'))
      .select(sql<number | null>`min(case when attribute = 'created' then time end)`.as('created'))
      .where('tenant', '=', args.tenant)
      .where('entity', '=', args.key)
      .where(effectiveAt(args.upTo)),
);

const selectReferrers = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('entities')
    .select(['key', 'kind'])
    .where('tenant', '=', tenant)
    .where(
      dialect.isIn(
        'key',
        dialect.db
          .selectFrom('facts')
          .select('entity')
          .where('tenant', '=', tenant)
          .where(dialect.isIn('target', keys))
          .where(HAS_TARGET),
      ),
    ),
);

export class FactTable extends ViewTable {
  /** `ordinal` tells apart the facts of one event. */
  insert(facts: readonly (Fact & { ordinal: number })[]): Promise<void> {
    return insert(this.session, this.tenant, facts);
  }

  async retract(events: readonly RetractedEvent[]): Promise<void> {
    for (const { entities, ...event } of events) {
      for (const entity of entities) {
        await markRetracted.run(this.session, { ...event, entity, tenant: this.tenant });
      }
    }
  }

  /** Each entity's facts in log order, retracted ones too. With a space, grants in other spaces are left out. */
  findByEntities(keys: readonly EntityKey[], upTo: Position, space?: EntityKey): Promise<Fact[]> {
    const args = { tenant: this.tenant, keys, upTo };
    if (space === undefined) return selectAbout.all(this.session, args);
    return selectAboutInSpace.all(this.session, { ...args, space });
  }

  findAdoptions(after: Position, upTo: Position): Promise<Fact[]> {
    return selectAdoptions.all(this.session, { tenant: this.tenant, keys: [TENANT], after, upTo });
  }

  findObservations(upTo: Position): Promise<Fact[]> {
    return selectObservations.all(this.session, { tenant: this.tenant, keys: [TENANT], upTo });
  }

  /** Keeps the entities that some unretracted event mentions. */
  async filterOnRecord(keys: readonly EntityKey[], upTo: Position): Promise<Set<EntityKey>> {
    const tuples = keys.map((key) => [key]);
    const rows = await selectOnRecord.all(this.session, { tenant: this.tenant, tuples, upTo });
    return new Set(rows.map(({ key }) => key));
  }

  /** The times of an entity's first fact and of its first creation. */
  async findFirstTimes(
    key: EntityKey,
    upTo: Position,
  ): Promise<Record<'first' | 'created', number | null>> {
    const row = await selectFirstTimes.first(this.session, { tenant: this.tenant, key, upTo });
    return row ?? { first: null, created: null };
  }

  /** For each entity, the earliest moment at which a fact about another one points at it. */
  async findFirstReferences(
    keys: readonly EntityKey[],
    upTo: Position,
    except: Position[] = [],
  ): Promise<Map<EntityKey, Moment>> {
    const tuples = keys.map((key) => [key]);
    const rows = await selectFirstReferences.all(this.session, {
      tenant: this.tenant,
      tuples,
      upTo,
      except,
    });
    const moments = new Map<EntityKey, Moment>();
    for (const { key, moment } of rows) {
      const [time, position] = moment?.split(' ') ?? [];
      if (moment) moments.set(key, { time: Number(time), position: Number(position) });
    }
    return moments;
  }

  /** The entities with a fact that points at one of these, or that did until it was retracted. */
  findReferrers(keys: readonly EntityKey[]): Promise<{ key: EntityKey; kind: EntityKind }[]> {
    return selectReferrers.all(this.session, { tenant: this.tenant, keys });
  }
}
