import {
  type EntityKey,
  type EntityKind,
  folded,
  type LabelField,
  type Moment,
} from '@whocould/domain';
import type { SelectQueryBuilder } from 'kysely';
import type { Dialect } from '../sql/dialect';
import { bulkInsert, Statement } from '../sql/statement';
import type { Tables } from '../sql/tables';
import { type Keys, ViewTable } from './view-table';

export interface Label extends Moment {
  readonly entity: EntityKey;
  readonly field: LabelField;
  readonly text: string;
}

export interface LabelledEntity {
  readonly key: EntityKey;
  readonly id: string;
  readonly position: number;
  readonly text: string;
}

const insert = bulkInsert('labels', {
  entity: 'bigint',
  position: 'bigint',
  field: 'text',
  time: 'bigint',
  text: 'text',
  folded: 'text',
});

const selectOf = new Statement((dialect, { tenant, keys }: Keys) =>
  dialect.db
    .selectFrom('labels')
    .select(['entity', 'field', 'text', 'time', 'position'])
    .where('tenant', '=', tenant)
    .where(dialect.among('entity', keys)),
);

interface OfKind {
  tenant: number;
  kind: EntityKind;
}

function labelled(
  { db }: Dialect,
  { tenant, kind }: OfKind,
): SelectQueryBuilder<Tables, 'labels' | 'entities', LabelledEntity> {
  return db
    .selectFrom('labels')
    .crossJoin('entities')
    .select(['key', 'id', 'text', 'position'])
    .where('labels.tenant', '=', tenant)
    .where('entities.tenant', '=', tenant)
    .whereRef('entities.key', '=', 'labels.entity')
    .where('kind', '=', kind);
}

const selectOfKind = new Statement(labelled);

const selectCalled = new Statement((dialect, args: OfKind & { text: string }) =>
  labelled(dialect, args).where('folded', '=', args.text),
);

export class LabelTable extends ViewTable {
  insert(labels: readonly Label[]): Promise<void> {
    const rows = labels.map((label) => ({ ...label, folded: folded(label.text) }));
    return insert(this.session, this.tenant, rows);
  }

  of(keys: readonly EntityKey[]): Promise<Label[]> {
    return selectOf.all(this.session, { tenant: this.tenant, keys });
  }

  ofKind(kind: EntityKind): Promise<LabelledEntity[]> {
    return selectOfKind.all(this.session, { tenant: this.tenant, kind });
  }

  /** Whatever had this name or email at any time, in any letter case. */
  called(kind: EntityKind, text: string): Promise<LabelledEntity[]> {
    return selectCalled.all(this.session, { tenant: this.tenant, kind, text: folded(text) });
  }
}
