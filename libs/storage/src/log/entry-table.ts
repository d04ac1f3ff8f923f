import {
  bulkInsert,
  type Columns,
  type Dialect,
  seekEach,
  type Session,
  Statement,
  type Tables,
} from '@whocould/database';
import type { EventIdentity, Position } from '@whocould/domain';
import { type SelectQueryBuilder, sql } from 'kysely';
import type { EventLocation, LogEntry, NewEntry } from './event-log';

export type EntryRow = Omit<Tables['entries'], 'tenant'>;

const BYTES = sql<number | null>`sum(octet_length(event))`.as('bytes');

const insert = bulkInsert('entries', {
  position: 'bigint',
  recordedAt: 'bigint',
  source: 'text',
  id: 'text',
  event: 'text',
});

const IDENTITY: Columns<{ source: string; id: string }> = { source: 'text', id: 'text' };

const selectByIdentity = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(dialect, { tuples, columns: IDENTITY, table: 'entries' }, (entries) =>
      entries
        .select(['entries.source', 'entries.id', 'position', 'recordedAt', 'event'])
        .where('tenant', '=', tenant)
        .whereRef('entries.source', '=', 'given.source')
        .whereRef('entries.id', '=', 'given.id'),
    ),
);

const selectLocated = new Statement(
  (dialect, { tenant, tuples }: { tenant: number; tuples: string[][] }) =>
    seekEach(dialect, { tuples, columns: IDENTITY, table: 'entries' }, (entries) =>
      entries
        .select(['entries.source', 'entries.id', 'position'])
        .where('tenant', '=', tenant)
        .whereRef('entries.source', '=', 'given.source')
        .whereRef('entries.id', '=', 'given.id'),
    ),
);

const selectOfSource = new Statement(
  ({ db }, args: { tenant: number; source: string; limit: number }) =>
    db
      .selectFrom('entries')
      .select(['source', 'id', 'position'])
      .where('tenant', '=', args.tenant)
      .where('source', '=', args.source)
      .orderBy('id')
      .limit(args.limit),
);

interface PositionsArgs {
  tenant: number;
  positions: readonly number[];
}

const selectAt = new Statement((dialect, { tenant, positions }: PositionsArgs) =>
  dialect.db
    .selectFrom('entries')
    .select(['position', 'recordedAt', 'event'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('position', positions))
    .orderBy('position'),
);

const selectBytesAt = new Statement((dialect, { tenant, positions }: PositionsArgs) =>
  dialect.db
    .selectFrom('entries')
    .select(BYTES)
    .where('tenant', '=', tenant)
    .where(dialect.isIn('position', positions)),
);

interface RangeArgs {
  tenant: number;
  after: number;
  upTo: number;
}

function entriesInRange(
  { db }: Dialect,
  { tenant, after, upTo }: RangeArgs,
): SelectQueryBuilder<Tables, 'entries', object> {
  return db
    .selectFrom('entries')
    .where('tenant', '=', tenant)
    .where('position', '>', after)
    .where('position', '<=', upTo);
}

const selectRange = new Statement((dialect, range: RangeArgs) =>
  entriesInRange(dialect, range).select(['position', 'recordedAt', 'event']).orderBy('position'),
);

const selectBytesInRange = new Statement((dialect, range: RangeArgs) =>
  entriesInRange(dialect, range).select(BYTES),
);

const selectRecordedAt = new Statement(({ db }, args: { tenant: number; position: number }) =>
  db
    .selectFrom('entries')
    .select('recordedAt')
    .where('tenant', '=', args.tenant)
    .where('position', '=', args.position),
);

/** One tenant's rows in `entries`. */
export class EntryTable {
  constructor(
    private readonly session: Session,
    private readonly tenant: number,
  ) {}

  insert(rows: readonly EntryRow[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  findByIdentities(entries: readonly NewEntry[]): Promise<EntryRow[]> {
    const tuples = entries.map(({ source, id }) => [source, id]);
    return selectByIdentity.all(this.session, { tenant: this.tenant, tuples });
  }

  locate(identities: readonly EventIdentity[]): Promise<EventLocation[]> {
    const tuples = identities.map(({ source, id }) => [source, id]);
    return selectLocated.all(this.session, { tenant: this.tenant, tuples });
  }

  findBySource(source: string, limit = Number.MAX_SAFE_INTEGER): Promise<EventLocation[]> {
    return selectOfSource.all(this.session, { tenant: this.tenant, source, limit });
  }

  at(positions: readonly Position[]): Promise<LogEntry[]> {
    return selectAt.all(this.session, { tenant: this.tenant, positions });
  }

  between(after: Position, upTo: Position): Promise<LogEntry[]> {
    return selectRange.all(this.session, { tenant: this.tenant, after, upTo });
  }

  async bytesBetween(after: Position, upTo: Position): Promise<number> {
    const range = { tenant: this.tenant, after, upTo };
    return (await selectBytesInRange.first(this.session, range))?.bytes ?? 0;
  }

  async bytesAt(positions: readonly Position[]): Promise<number> {
    return (
      (await selectBytesAt.first(this.session, { tenant: this.tenant, positions }))?.bytes ?? 0
    );
  }

  /** `recordedAt` never decreases, so a binary search needs no index. */
  async lastRecordedBy(time: number, head: Position): Promise<Position> {
    let low = 0;
    let high = head;
    while (low < high) {
      const position = Math.ceil((low + high) / 2);
      const row = await selectRecordedAt.first(this.session, { tenant: this.tenant, position });
      if (row && row.recordedAt <= time) low = position;
      else high = position - 1;
    }
    return low;
  }
}
