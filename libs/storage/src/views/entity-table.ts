import { bulkInsert, type Columns, seekEach, Statement } from '@whocould/database';
import type { EntityKey, EntityKind, EntityRef } from '@whocould/domain';
import { type KeysArgs, ViewTable } from './view-table';

export interface Entity extends EntityRef {
  readonly key: EntityKey;
}

const insert = bulkInsert('entities', { key: 'bigint', kind: 'text', id: 'text' });

const REF_COLUMNS: Columns<EntityRef> = { kind: 'text', id: 'text' };

const selectByRefs = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(dialect, { tuples, columns: REF_COLUMNS, table: 'entities' }, (entities) =>
      entities
        .select(['key', 'entities.kind', 'entities.id'])
        .where('tenant', '=', tenant)
        .whereRef('entities.kind', '=', 'given.kind')
        .whereRef('entities.id', '=', 'given.id'),
    ),
);

const selectByKeys = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('entities')
    .select(['key', 'kind', 'id'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('key', keys)),
);

const selectByKind = new Statement(({ db }, args: { tenant: number; kind: EntityKind }) =>
  db
    .selectFrom('entities')
    .select(['key', 'id'])
    .where('tenant', '=', args.tenant)
    .where('kind', '=', args.kind),
);

const selectInRange = new Statement(({ db }, args: { tenant: number; from: number; to: number }) =>
  db
    .selectFrom('entities')
    .select(['key', 'kind', 'id'])
    .where('tenant', '=', args.tenant)
    .where('key', '>=', args.from)
    .where('key', '<', args.to),
);

const selectLast = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db
    .selectFrom('entities')
    .select('key')
    .where('tenant', '=', tenant)
    .orderBy('key', 'desc')
    .limit(1),
);

const updateId = new Statement(({ db }, args: { tenant: number; key: number; id: string }) =>
  db
    .updateTable('entities')
    .set({ id: args.id })
    .where('tenant', '=', args.tenant)
    .where('key', '=', args.key),
);

export class EntityTable extends ViewTable {
  insert(entities: readonly Entity[]): Promise<void> {
    return insert(this.session, this.tenant, entities);
  }

  find(refs: readonly EntityRef[]): Promise<Entity[]> {
    const tuples = refs.map(({ kind, id }) => [kind, id]);
    return selectByRefs.all(this.session, { tenant: this.tenant, tuples });
  }

  findByKeys(keys: readonly EntityKey[]): Promise<Entity[]> {
    return selectByKeys.all(this.session, { tenant: this.tenant, keys });
  }

  findByKind(kind: EntityKind): Promise<{ key: EntityKey; id: string }[]> {
    return selectByKind.all(this.session, { tenant: this.tenant, kind });
  }

  findInRange(from: EntityKey, to: EntityKey): Promise<Entity[]> {
    return selectInRange.all(this.session, { tenant: this.tenant, from, to });
  }

  rename(key: EntityKey, id: string): Promise<void> {
    return updateId.run(this.session, { tenant: this.tenant, key, id });
  }

  async nextKey(): Promise<EntityKey> {
    return ((await selectLast.first(this.session, { tenant: this.tenant }))?.key ?? -1) + 1;
  }
}
