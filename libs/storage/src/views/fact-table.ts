import {
  type EntityKey,
  type EntityKind,
  type Fact,
  type Moment,
  type Position,
  TENANT,
} from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import { bulkInsert } from '../sql/bulk-insert';
import { type Dialect, given } from '../sql/dialect';
import { Statement } from '../sql/statement';
import type { Tables } from '../sql/tables';
import { type Keys, ViewTable } from './view-table';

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
});

interface KeysUpTo extends Keys {
  upTo: number;
}

function factsAbout(
  dialect: Dialect,
  { tenant, keys, upTo }: KeysUpTo,
): SelectQueryBuilder<Tables, 'facts', Fact> {
  return dialect.db
    .selectFrom('facts')
    .select(['entity', 'attribute', 'target', 'item', 'value', 'time', 'position'])
    .where('tenant', '=', tenant)
    .where(dialect.among('entity', keys))
    .where('position', '<=', upTo)
    .orderBy('entity')
    .orderBy('position');
}

const selectAbout = new Statement(factsAbout);

const selectAboutInSpace = new Statement((dialect, args: KeysUpTo & { space: number }) =>
  factsAbout(dialect, args).where((where) =>
    where('attribute', 'not in', ['role', 'roles-cleared']).or('target', '=', args.space),
  ),
);

const selectAdoptions = new Statement((dialect, args: KeysUpTo & { after: number }) =>
  factsAbout(dialect, args)
    .where('position', '>', args.after)
    .where('attribute', 'in', ['edition', 'inline-policy']),
);

const selectFirstReferences = new Statement(
  (dialect, args: { tenant: number; tuples: number[][]; upTo: number }) =>
    dialect.db
      .selectFrom(given<{ key: number }>(dialect, args.tuples, { key: 'bigint' }))
      .select('given.key')
      .select((outer) =>
        outer
          .selectFrom('facts')
          .select(sql<string>`time || ' ' || position`.as('moment'))
          .where('tenant', '=', args.tenant)
          .whereRef('target', '=', 'given.key')
          .where(HAS_TARGET)
          .where('position', '<=', args.upTo)
          .orderBy('time')
          .orderBy('position')
          .limit(1)
          .as('moment'),
      ),
);

const selectReferrers = new Statement((dialect, { tenant, keys }: Keys) =>
  dialect.db
    .selectFrom('entities')
    .select(['key', 'kind'])
    .where('tenant', '=', tenant)
    .where(
      dialect.among(
        'key',
        dialect.db
          .selectFrom('facts')
          .select('entity')
          .where('tenant', '=', tenant)
          .where(dialect.among('target', keys))
          .where(HAS_TARGET),
      ),
    ),
);

export class FactTable extends ViewTable {
  /** `ordinal` tells apart the facts of one event. */
  insert(facts: readonly (Fact & { ordinal: number })[]): Promise<void> {
    return insert(this.session, this.tenant, facts);
  }

  /** Each entity's facts in log order. With a space, grants in other spaces are left out. */
  about(keys: readonly EntityKey[], upTo: Position, space?: EntityKey): Promise<Fact[]> {
    const args = { tenant: this.tenant, keys, upTo };
    if (space === undefined) return selectAbout.all(this.session, args);
    return selectAboutInSpace.all(this.session, { ...args, space });
  }

  adoptions(after: Position, upTo: Position): Promise<Fact[]> {
    return selectAdoptions.all(this.session, { tenant: this.tenant, keys: [TENANT], after, upTo });
  }

  /** For each entity, the earliest moment at which a fact about another one points at it. */
  async firstReferences(
    keys: readonly EntityKey[],
    upTo: Position,
  ): Promise<Map<EntityKey, Moment>> {
    const tuples = keys.map((key) => [key]);
    const rows = await selectFirstReferences.all(this.session, {
      tenant: this.tenant,
      tuples,
      upTo,
    });
    const moments = new Map<EntityKey, Moment>();
    for (const { key, moment } of rows) {
      const [time, position] = moment?.split(' ') ?? [];
      if (moment) moments.set(key, { time: Number(time), position: Number(position) });
    }
    return moments;
  }

  /** The entities with a fact that points at one of these. */
  referrers(keys: readonly EntityKey[]): Promise<{ key: EntityKey; kind: EntityKind }[]> {
    return selectReferrers.all(this.session, { tenant: this.tenant, keys });
  }
}
