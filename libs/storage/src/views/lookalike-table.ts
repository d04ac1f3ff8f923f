import { bulkInsert, seekEach, Statement } from '@whocould/database';
import { type EntityKey, getOrAdd, toLookalikeKeys } from '@whocould/domain';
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

function storedKeys(kind: string, text: string, use: 'filed' | 'sought'): string[] {
  return toLookalikeKeys(kind, text, use).map((key) => key.slice(0, MAX_KEY_LENGTH).toWellFormed());
}

/** Finds the users, groups and spaces whose ids look alike, such as ids that differ only in case. */
export class LookalikeTable extends ViewTable {
  insert(entities: readonly Entity[]): Promise<void> {
    const rows = entities
      .filter(({ kind }) => KINDS.includes(kind))
      .flatMap(({ key, kind, id }) =>
        storedKeys(kind, id, 'filed').map((look) => ({ entity: key, look })),
      );
    return insert(this.session, this.tenant, rows);
  }

  /** Returns a function that gives, for any of the texts, the entities whose id looks like it. */
  async loadLookalikes(
    kind: string,
    texts: readonly string[],
  ): Promise<(text: string) => EntityKey[]> {
    const keys = new Map(texts.map((text) => [text, storedKeys(kind, text, 'sought')]));
    const tuples = [...new Set([...keys.values()].flat())].map((look) => [look]);
    const found = new Map<string, EntityKey[]>();
    for (const row of await selectByKeys.all(this.session, { tenant: this.tenant, tuples })) {
      getOrAdd(found, row.look, () => []).push(row.entity);
    }
    return (text) => keys.get(text)?.flatMap((look) => found.get(look) ?? []) ?? [];
  }
}
