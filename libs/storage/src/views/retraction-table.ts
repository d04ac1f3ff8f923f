import { bulkInsert, seekEach, Statement } from '@whocould/database';
import type { EntityKey, EventIdentity, Position } from '@whocould/domain';
import { IDENTITY_COLUMNS, ViewTable } from './view-table';

/** A retraction's own position, and the event that it names. */
export interface Retraction extends EventIdentity {
  readonly position: Position;
}

/** A stored event that no longer counts, with the entities that it has facts or labels about. */
export interface RetractedEvent {
  readonly position: Position;
  readonly retractedAt: Position;
  readonly entities: readonly EntityKey[];
}

const insert = bulkInsert('retractions', { position: 'bigint', ...IDENTITY_COLUMNS });

const selectByEvents = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(
      dialect,
      { tuples, columns: IDENTITY_COLUMNS, table: 'retractions', index: 'retractions_by_id' },
      (retractions) =>
        retractions
          .select(['position', 'retractions.source', 'retractions.id'])
          .where('tenant', '=', tenant)
          .whereRef('retractions.id', '=', 'given.id')
          .whereRef('retractions.source', '=', 'given.source'),
    ),
);

const selectFirst = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db
    .selectFrom('retractions')
    .select('position')
    .where('tenant', '=', tenant)
    .orderBy('position')
    .limit(1),
);

/** All retractions, including those whose event has not arrived yet. */
export class RetractionTable extends ViewTable {
  insert(rows: readonly Retraction[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  /** In no order. An event may have several. */
  findByEvents(events: readonly EventIdentity[]): Promise<Retraction[]> {
    const tuples = events.map(({ source, id }) => [source, id]);
    return selectByEvents.all(this.session, { tenant: this.tenant, tuples });
  }

  async firstPosition(): Promise<Position | undefined> {
    return (await selectFirst.first(this.session, { tenant: this.tenant }))?.position;
  }
}
