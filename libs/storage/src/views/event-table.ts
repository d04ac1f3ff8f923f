import {
  bulkInsert,
  type Dialect,
  indexedBy,
  seekEach,
  selectOnce,
  Statement,
  type Tables,
} from '@whocould/database';
import {
  type EntityKey,
  type EventIdentity,
  FOREVER,
  type Period,
  type Position,
  NON_ACCESS_EVENT_TYPES,
  type ValidTime,
} from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { HistoryStart } from './history-start-table';
import { HAS_TARGET } from './fact-table';
import type { RetractedEvent } from './retraction-table';
import {
  effectiveAt,
  IDENTITY_COLUMNS,
  type KeysArgs,
  type RetractionArgs,
  ViewTable,
} from './view-table';

/** An event's envelope, kept beside the views so that the log can be searched wherever it is. */
export type EventHeader = Omit<Tables['events'], 'tenant'>;

export interface EventFilter {
  readonly after: Position;
  readonly upTo: Position;
  readonly period: Period;
  /** A user, with the subjects that they have had. */
  readonly about?: readonly EntityKey[];
  readonly space?: EntityKey;
  readonly type?: string;
  readonly actor?: string;
  readonly newestFirst?: boolean;
}

const COLUMNS = [
  'position',
  'time',
  'recordedAt',
  'type',
  'actor',
  'foundBy',
  'notBefore',
  'source',
  'id',
  'retractedAt',
] as const;

const IS_NOT_USE = sql<boolean>`not exists (select 1 from uses
  where uses.tenant = events.tenant and uses.position = events.position)`;

const insert = bulkInsert('events', {
  position: 'bigint',
  time: 'bigint',
  recordedAt: 'bigint',
  type: 'text',
  actor: 'text',
  foundBy: 'text',
  notBefore: 'bigint',
  source: 'text',
  id: 'text',
});

const selectAt = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('events')
    .select(COLUMNS)
    .where('tenant', '=', tenant)
    .where(dialect.isIn('position', keys)),
);

const selectActorsAt = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('events')
    .select(['position', 'actor'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('position', keys))
    .where('actor', 'is not', null),
);

const selectActorsBetween = new Statement(
  ({ db }, args: { tenant: number; from: number; to: number }) =>
    db
      .selectFrom('events')
      .select(['position', 'actor'])
      .where('tenant', '=', args.tenant)
      .where('position', '>=', args.from)
      .where('position', '<', args.to),
);

const selectSnapshotsAndDrift = new Statement(
  (dialect, { tenant, upTo }: { tenant: number; upTo: number }) =>
    dialect.db
      .selectFrom(indexedBy(dialect, 'events', 'events_found'))
      .select(COLUMNS)
      .where('tenant', '=', tenant)
      .where('foundBy', 'is not', null)
      .where(effectiveAt(upTo))
      .where((where) => where('notBefore', 'is not', null).or('type', '=', 'snapshot.taken'))
      .orderBy('position'),
);

const selectByIdentity = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(
      dialect,
      { tuples, columns: IDENTITY_COLUMNS, table: 'events', index: 'events_by_id' },
      (events) =>
        events
          .selectAll('events')
          .where('tenant', '=', tenant)
          .whereRef('events.id', '=', 'given.id')
          .whereRef('events.source', '=', 'given.source'),
    ),
);

const markRetracted = new Statement(({ db }, args: Omit<RetractionArgs, 'entity'>) =>
  db
    .updateTable('events')
    .set({ retractedAt: args.retractedAt })
    .where('tenant', '=', args.tenant)
    .where('position', '=', args.position),
);

const selectHistoryStart = new Statement(({ db }, args: { tenant: number; upTo: number }) =>
  db
    .selectFrom('events')
    .select(sql<number | null>`min(time)`.as('start'))
    .select(sql<number | null>`min(case when type = 'snapshot.taken' then time end)`.as('baseline'))
    .where('tenant', '=', args.tenant)
    .where(effectiveAt(args.upTo))
    .where('type', 'not in', NON_ACCESS_EVENT_TYPES)
    .where(IS_NOT_USE),
);

const selectFirstLate = new Statement(
  ({ db }, args: { tenant: number; after: number; upTo: number; time: number }) =>
    db
      .selectFrom('events')
      .select('position')
      .where('tenant', '=', args.tenant)
      .where('position', '>', args.after)
      .where('position', '<=', args.upTo)
      .where('time', '<=', args.time)
      .where('type', 'not in', NON_ACCESS_EVENT_TYPES)
      .where(IS_NOT_USE)
      .orderBy('position')
      .limit(1),
);

const selectActors = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db.selectFrom('events').select('actor').distinct().where('tenant', '=', tenant),
);

export class EventTable extends ViewTable {
  insert(headers: readonly EventHeader[]): Promise<void> {
    return insert(this.session, this.tenant, headers);
  }

  at(positions: readonly Position[]): Promise<EventHeader[]> {
    return selectAt.all(this.session, { tenant: this.tenant, keys: positions });
  }

  /** By position. Events without an actor are left out. */
  async findActors(positions: readonly Position[]): Promise<Map<Position, string>> {
    const rows = await selectActorsAt.all(this.session, { tenant: this.tenant, keys: positions });
    const actors = new Map<Position, string>();
    for (const { position, actor } of rows) if (actor !== null) actors.set(position, actor);
    return actors;
  }

  findActorsFrom(
    from: Position,
    count: number,
  ): Promise<Pick<EventHeader, 'position' | 'actor'>[]> {
    return selectActorsBetween.all(this.session, { tenant: this.tenant, from, to: from + count });
  }

  findByIdentities(events: readonly EventIdentity[]): Promise<EventHeader[]> {
    const tuples = events.map(({ source, id }) => [source, id]);
    return selectByIdentity.all(this.session, { tenant: this.tenant, tuples });
  }

  async retract(events: readonly RetractedEvent[]): Promise<void> {
    for (const event of events) {
      await markRetracted.run(this.session, { ...event, tenant: this.tenant });
    }
  }

  /** Scans every event, so use it only when a retraction may have moved the history's start. */
  async computeHistoryStart(upTo: Position): Promise<HistoryStart> {
    const row = await selectHistoryStart.first(this.session, { tenant: this.tenant, upTo });
    return { start: row?.start ?? FOREVER, baseline: row?.baseline ?? FOREVER };
  }

  /** The snapshots, and the changes that they found and that no event had reported. */
  findSnapshotsAndDrift(upTo: Position): Promise<EventHeader[]> {
    return selectSnapshotsAndDrift.all(this.session, { tenant: this.tenant, upTo });
  }

  /** The first event about access between two positions that is dated no later than `time`. */
  async findFirstLate(
    after: Position,
    upTo: Position,
    time: ValidTime,
  ): Promise<Position | undefined> {
    const args = { tenant: this.tenant, after, upTo, time };
    return (await selectFirstLate.first(this.session, args))?.position;
  }

  async listActors(): Promise<string[]> {
    return (await selectActors.all(this.session, { tenant: this.tenant })).flatMap(
      ({ actor }) => actor ?? [],
    );
  }

  /** The positions of the first matches in log order, or of the last ones in reverse. */
  async search(filter: EventFilter, limit: number): Promise<Position[]> {
    const { period, about, space, type, actor } = filter;
    const rows = await selectOnce(this.session, (dialect) => {
      const facts = this.positionsOfFacts(dialect, filter);
      let query = dialect.db
        .selectFrom('events')
        .select('position')
        .where('tenant', '=', this.tenant)
        .where('position', '>', filter.after)
        .where('position', '<=', filter.upTo)
        .where('time', '>=', period.from)
        .where('time', '<', period.to);
      if (type !== undefined) query = query.where('type', '=', type);
      if (actor !== undefined) query = query.where('actor', '=', actor);
      if (about) {
        query = query.where(dialect.isIn('position', facts.where(dialect.isIn('entity', about))));
      }
      if (space !== undefined) {
        const grants = facts.where('target', '=', space).where(HAS_TARGET);
        query = query.where(
          dialect.isIn('position', facts.where('entity', '=', space).unionAll(grants)),
        );
      }
      return query.orderBy('position', filter.newestFirst ? 'desc' : 'asc').limit(limit);
    });
    return rows.map(({ position }) => position);
  }

  private positionsOfFacts(
    { db }: Dialect,
    { after }: EventFilter,
  ): SelectQueryBuilder<Tables, 'facts', { position: number }> {
    return db
      .selectFrom('facts')
      .select('position')
      .where('tenant', '=', this.tenant)
      .where('position', '>', after);
  }
}
