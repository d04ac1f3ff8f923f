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
type StoredEntry = Pick<EntryRow, keyof LogEntry>;
type RedactedRow = Omit<EntryRow, 'recordedAt'>;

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
        .select(['entries.source', 'entries.id', 'position', 'recordedAt', 'event', 'originalLeaf'])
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
    .select(['position', 'recordedAt', 'event', 'originalLeaf'])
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
  entriesInRange(dialect, range)
    .select(['position', 'recordedAt', 'event', 'originalLeaf'])
    .orderBy('position'),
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

const redact = new Statement(({ db }, row: RedactedRow & { tenant: number }) =>
  db
    .updateTable('entries')
    .set({ source: row.source, id: row.id, event: row.event, originalLeaf: row.originalLeaf })
    .where('tenant', '=', row.tenant)
    .where('position', '=', row.position),
);

function toLogEntry({ position, recordedAt, event, originalLeaf }: StoredEntry): LogEntry {
  const entry = { position, recordedAt, event };
  return originalLeaf === null ? entry : { ...entry, originalLeaf };
}

/** One tenant's rows in `entries`. */
export class EntryTable {
  constructor(
    private readonly session: Session,
    private readonly tenant: number,
  ) {}

  async insert(rows: readonly (LogEntry & EventIdentity)[]): Promise<void> {
    await insert(this.session, this.tenant, rows);
    for (const row of rows) {
      if (row.originalLeaf !== undefined)
        await this.redact({ ...row, originalLeaf: row.originalLeaf });
    }
  }

  redact(row: RedactedRow): Promise<void> {
    return redact.run(this.session, { ...row, tenant: this.tenant });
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

  async at(positions: readonly Position[]): Promise<LogEntry[]> {
    return (await selectAt.all(this.session, { tenant: this.tenant, positions })).map(toLogEntry);
  }

  async between(after: Position, upTo: Position): Promise<LogEntry[]> {
    const rows = await selectRange.all(this.session, { tenant: this.tenant, after, upTo });
    return rows.map(toLogEntry);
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
