import { bulkInsert, seekEach, Statement } from '@whocould/database';
import { type EntityKey, getOrAdd, lookOf } from '@whocould/domain';
import type { Entity } from './entity-table';
import { ViewTable } from './view-table';

/** Normalizing can make a text many times longer than an index allows. */
const MAX_LOOK_LENGTH = 300;
const KINDS = ['user', 'group', 'space'];

const insert = bulkInsert('looks', { entity: 'bigint', look: 'text' });

const selectWith = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(dialect, { tuples, columns: { look: 'text' }, table: 'looks' }, (looks) =>
      looks
        .select(['entity', 'looks.look'])
        .where('tenant', '=', tenant)
        .whereRef('looks.look', '=', 'given.look'),
    ),
);

function storedLook(kind: string, text: string): string {
  return `${kind} ${lookOf(text).slice(0, MAX_LOOK_LENGTH).toWellFormed()}`;
}

/** Finds the users, groups and spaces whose ids a reader would take for one another. */
export class LookTable extends ViewTable {
  insert(entities: readonly Entity[]): Promise<void> {
    const rows = entities
      .filter(({ kind }) => KINDS.includes(kind))
      .map(({ key, kind, id }) => ({ entity: key, look: storedLook(kind, id) }));
    return insert(this.session, this.tenant, rows);
  }

  /** Gives, for each of the texts, the entities whose id looks like it. */
  async resembling(kind: string, texts: readonly string[]): Promise<(text: string) => EntityKey[]> {
    const tuples = [...new Set(texts.map((text) => storedLook(kind, text)))].map((look) => [look]);
    const found = new Map<string, EntityKey[]>();
    for (const row of await selectWith.all(this.session, { tenant: this.tenant, tuples })) {
      getOrAdd(found, row.look, () => []).push(row.entity);
    }
    return (text) => found.get(storedLook(kind, text)) ?? [];
  }
}
