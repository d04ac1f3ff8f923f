import {
  bulkInsert,
  type Dialect,
  seekEach,
  selectOnce,
  Statement,
  type Tables,
} from '@whocould/database';
import {
  distinct,
  type EntityKey,
  type EntityKind,
  foldCase,
  type LabelField,
  type Moment,
  type Position,
} from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { Entity } from './entity-table';
import { storedStem } from './lookalike-table';
import type { RetractedEvent } from './retraction-table';
import { effectiveAt, type KeysArgs, type RetractionArgs, ViewTable } from './view-table';

export interface Label extends Moment {
  readonly entity: EntityKey;
  readonly field: LabelField;
  readonly text: string;
  readonly retractedAt: Position | null;
}

export interface NewLabel extends Label {
  readonly kind: EntityKind;
}

export interface LabelledEntity {
  readonly key: EntityKey;
  readonly id: string;
  readonly position: number;
  readonly field: LabelField;
  readonly text: string;
  readonly retractedAt: Position | null;
}

interface LabelSearch {
  readonly kinds: readonly EntityKind[];
  readonly text: string;
  readonly upTo: number;
  readonly after: EntityKey;
}

const insert = bulkInsert('labels', {
  entity: 'bigint',
  position: 'bigint',
  field: 'text',
  time: 'bigint',
  text: 'text',
  folded: 'text',
  stem: 'text',
});

const selectByEntities = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('labels')
    .select(['entity', 'field', 'text', 'time', 'position', 'retractedAt'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('entity', keys)),
);

interface KindArgs {
  tenant: number;
  kind: EntityKind;
}

function labelledEntities(
  { db }: Dialect,
  { tenant, kind }: KindArgs,
): SelectQueryBuilder<Tables, 'labels' | 'entities', LabelledEntity> {
  return db
    .selectFrom('labels')
    .crossJoin('entities')
    .select(['key', 'id', 'field', 'text', 'position', 'retractedAt'])
    .where('labels.tenant', '=', tenant)
    .where('entities.tenant', '=', tenant)
    .whereRef('entities.key', '=', 'labels.entity')
    .where('kind', '=', kind);
}

const selectOfKind = new Statement(labelledEntities);

const selectByText = new Statement((dialect, args: KindArgs & { tuples: string[][] }) =>
  seekEach(
    dialect,
    { tuples: args.tuples, columns: { wanted: 'text' }, table: 'labels', index: 'labels_by_text' },
    (labels) =>
      labels
        .crossJoin('entities')
        .select(['key', 'id', 'field', 'text', 'position', 'retractedAt'])
        .where('labels.tenant', '=', args.tenant)
        // The index holds only the start of each text, since PostgreSQL limits the size of an index entry.
        .where(sql<boolean>`substr(folded, 1, 200) = substr(wanted, 1, 200) and folded = wanted`)
        .where('entities.tenant', '=', args.tenant)
        .whereRef('entities.key', '=', 'labels.entity')
        // The concatenation keeps the planner from reading every entity of the kind for each label.
        .where(sql<boolean>`kind || '' = ${args.kind}`),
  ),
);

const markRetracted = new Statement(({ db }, args: RetractionArgs) =>
  db
    .updateTable('labels')
    .set({ retractedAt: args.retractedAt })
    .where('tenant', '=', args.tenant)
    .where('entity', '=', args.entity)
    .where('position', '=', args.position),
);

export class LabelTable extends ViewTable {
  insert(labels: readonly NewLabel[]): Promise<void> {
    const rows = labels.map(({ entity, position, field, time, text, kind }) => {
      const stem = storedStem(kind, text);
      return { entity, position, field, time, text, folded: foldCase(text), stem };
    });
    return insert(this.session, this.tenant, rows);
  }

  async retract(events: readonly RetractedEvent[]): Promise<void> {
    for (const { entities, ...event } of events) {
      for (const entity of entities) {
        await markRetracted.run(this.session, { ...event, entity, tenant: this.tenant });
      }
    }
  }

  findByEntities(keys: readonly EntityKey[]): Promise<Label[]> {
    return selectByEntities.all(this.session, { tenant: this.tenant, keys });
  }

  findByKind(kind: EntityKind): Promise<LabelledEntity[]> {
    return selectOfKind.all(this.session, { tenant: this.tenant, kind });
  }

  /** The first entities after a key whose id, or any name or email, has the text in it. */
  search({ kinds, text, upTo, after }: LabelSearch, limit: number): Promise<Entity[]> {
    const pattern = `%${foldCase(text).replace(/[!%_]/g, '!$&')}%`;
    return selectOnce(this.session, (dialect) => {
      const labels = dialect.db
        .selectFrom('labels')
        .select('entity')
        .where('tenant', '=', this.tenant)
        .where(effectiveAt(upTo))
        .where(sql<boolean>`folded like ${pattern} escape '!'`);
      // SQLite ignores the case of ASCII by itself, and `lower` would only slow it down.
      const byId = sql<boolean>`id ${sql.raw(dialect.name === 'sqlite' ? 'like' : 'ilike')} ${pattern} escape '!'`;
      return dialect.db
        .selectFrom('entities')
        .select(['key', 'kind', 'id'])
        .where('tenant', '=', this.tenant)
        .where('key', '>', after)
        .where(sql<boolean>`kind || '' in (${sql.join(kinds)})`)
        .where((where) => where.or([byId, where('key', 'in', labels)]))
        .orderBy('key')
        .limit(limit);
    });
  }

  /** The entities that ever had one of these names or emails, ignoring case. */
  findByText(kind: EntityKind, texts: readonly string[]): Promise<LabelledEntity[]> {
    const tuples = distinct(texts.map(foldCase)).map((text) => [text]);
    return selectByText.all(this.session, { tenant: this.tenant, kind, tuples });
  }
}
