import { bulkInsert, seekEach, Statement } from '@whocould/database';
import { type EntityKey, getOrAdd, toLookalikeKeys, toLookalikeStem } from '@whocould/domain';
import { sql } from 'kysely';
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

// Each part is a superset of one of the ways in which two entities can resemble each other.
const selectCandidates = new Statement(({ db }, { tenant }: { tenant: number }) => {
  const start = sql`substr(folded, 1, 200)`;
  const query = sql<{ entity: number }>`
    select looks.entity from (
      select look from looks where tenant = ${tenant} group by look having count(*) > 1
    ) as shared cross join looks where looks.tenant = ${tenant} and looks.look = shared.look
    union
    select case when side = 0 then labels.entity else looks.entity end
      from labels cross join looks cross join (select 0 as side union all select 1) as sides
      where labels.tenant = ${tenant} and looks.tenant = ${tenant}
      and looks.look = labels.stem and looks.entity <> labels.entity
    union
    select labels.entity from (
      select ${start} as text from labels where tenant = ${tenant} and field = 'email'
      group by ${start} having min(entity) < max(entity)
    ) as shared cross join labels where labels.tenant = ${tenant} and ${start} = shared.text`;
  return { compile: () => query.compile(db) };
});

function shorten(key: string): string {
  return key.slice(0, MAX_KEY_LENGTH).toWellFormed();
}

function storedKeys(kind: string, text: string, use: 'filed' | 'sought'): string[] {
  return toLookalikeKeys(kind, text, use).map(shorten);
}

/** Ids are filed under this too, and each label has it, so that one query finds all that may match. */
export function storedStem(kind: string, text: string): string {
  return shorten(`~${kind} ${toLookalikeStem(text)}`);
}

/** Finds the users, groups and spaces whose ids look alike, such as ids that differ only in case. */
export class LookalikeTable extends ViewTable {
  insert(entities: readonly Entity[]): Promise<void> {
    const rows = entities
      .filter(({ kind }) => KINDS.includes(kind))
      .flatMap(({ key, kind, id }) =>
        [...storedKeys(kind, id, 'filed'), storedStem(kind, id)].map((look) => ({
          entity: key,
          look,
        })),
      );
    return insert(this.session, this.tenant, rows);
  }

  /** Every entity that resembles another, and perhaps some that do not. */
  async findCandidates(): Promise<EntityKey[]> {
    const rows = await selectCandidates.all(this.session, { tenant: this.tenant });
    return rows.map(({ entity }) => entity);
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
