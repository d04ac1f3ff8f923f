import { bulkInsert, seekEach, Statement } from '@whocould/database';
import { type EntityKey, getOrAdd, toLookalikeKey } from '@whocould/domain';
import type { Entity } from './entity-table';
import { ViewTable } from './view-table';

/** Normalizing can make a text many times longer than an index allows. */
const MAX_KEY_LENGTH = 300;
const KINDS = ['user', 'group', 'space'];

const insert = bulkInsert('looks', { entity: 'bigint', look: 'text' });

const selectByKeys = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(dialect, { tuples, columns: { look: 'text' }, table: 'looks' }, (looks) =>
      looks
        .select(['entity', 'looks.look'])
        .where('tenant', '=', tenant)
        .whereRef('looks.look', '=', 'given.look'),
    ),
);

function storedLookalikeKey(kind: string, text: string): string {
  return `${kind} ${toLookalikeKey(text).slice(0, MAX_KEY_LENGTH).toWellFormed()}`;
}

/** Finds the users, groups and spaces whose ids look alike, such as ids that differ only in case. */
export class LookalikeTable extends ViewTable {
  insert(entities: readonly Entity[]): Promise<void> {
    const rows = entities
      .filter(({ kind }) => KINDS.includes(kind))
      .map(({ key, kind, id }) => ({ entity: key, look: storedLookalikeKey(kind, id) }));
    return insert(this.session, this.tenant, rows);
  }

  /** Returns a function that gives, for any of the texts, the entities whose id looks like it. */
  async loadLookalikes(
    kind: string,
    texts: readonly string[],
  ): Promise<(text: string) => EntityKey[]> {
    const tuples = [...new Set(texts.map((text) => storedLookalikeKey(kind, text)))].map((look) => [
      look,
    ]);
    const found = new Map<string, EntityKey[]>();
    for (const row of await selectByKeys.all(this.session, { tenant: this.tenant, tuples })) {
      getOrAdd(found, row.look, () => []).push(row.entity);
    }
    return (text) => found.get(storedLookalikeKey(kind, text)) ?? [];
  }
}
