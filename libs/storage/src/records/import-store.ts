import { type Database, type Session, Statement, type Tables } from '@whocould/database';
import type { Position, RecordedTime, ValidTime } from '@whocould/domain';
import { type PositionRange, PositionSet } from '../log/position-set';

/** A row of a file that a stored event overrules from some time on. */
export interface DisputedRow {
  readonly user?: string;
  readonly space?: string;
  readonly from: ValidTime;
  /** The stored event. Retracting it settles the dispute. */
  readonly position: Position;
}

export interface ImportConflict {
  readonly message: string;
  /** The other import that is involved, if any. */
  readonly import?: number;
  readonly disputed?: readonly DisputedRow[];
}

export interface ImportDetails {
  readonly files?: readonly string[];
  readonly list?: string;
  readonly asOf?: ValidTime;
  /** True for saved Qlik lists, of which only the differences from the ledger were stored. */
  readonly isSnapshot?: boolean;
  /** A hash of a spreadsheet's bytes, to recognize the same file later. */
  readonly digest?: string;
  /** The conflicts that the import found. Each applies until one of its two sides is retracted. */
  readonly conflicts?: readonly ImportConflict[];
  /** How many of its users, groups and spaces were matched by a name or email, and how many were new. */
  readonly matchedIds?: number;
  readonly newIds?: number;
}

/** A file, or the files of one list, as stored by one command or request. */
export interface ImportRecord extends ImportDetails {
  readonly id: number;
  readonly time: RecordedTime;
  readonly sender: string | null;
  /** The positions of the events that it stored. If it stored none, `first` is greater than `last`. */
  readonly first: Position;
  readonly last: Position;
  readonly duplicates: number;
  /** The positions of those events, and of the already stored events that it repeated. */
  readonly coverage: PositionSet;
  /** The end of the log just after the import was retracted. */
  readonly retractedAt: Position | null;
}

type Row = Tables['imports'];
type NewImport = Omit<ImportRecord, 'id' | 'retractedAt' | keyof ImportDetails>;

const selectLast = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('imports').select('id').where('name', '=', name).orderBy('id', 'desc').limit(1),
);

const selectSameCoverage = new Statement(
  ({ db }, { name, coverage }: Pick<Row, 'name' | 'coverage'>) =>
    db
      .selectFrom('imports')
      .select('id')
      .where('name', '=', name)
      .where('coverage', '=', coverage)
      .where('retractedAt', 'is', null),
);

const insert = new Statement(({ db }, row: Omit<Row, 'retractedAt'>) => {
  const { name, id, time, sender, first, last, duplicates, coverage, details } = row;
  return db
    .insertInto('imports')
    .values({ name, id, time, sender, first, last, duplicates, coverage, details });
});

const markRetracted = new Statement(({ db }, row: Pick<Row, 'name' | 'id' | 'retractedAt'>) =>
  db
    .updateTable('imports')
    .set({ retractedAt: row.retractedAt })
    .where('name', '=', row.name)
    .where('id', '=', row.id),
);

const selectAll = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('imports').selectAll().where('name', '=', name).orderBy('id'),
);

const selectDisputed = new Statement(({ db }, { name }: { name: string }) =>
  db
    .selectFrom('imports')
    .selectAll()
    .where('name', '=', name)
    .where('details', 'like', '%"disputed":[%')
    .orderBy('id'),
);

/** Runs in the append's transaction. Repeating an earlier import records nothing, and returns no id. */
export async function recordImport(
  session: Session,
  name: string,
  record: NewImport,
  details: ImportDetails,
): Promise<number | undefined> {
  const coverage = JSON.stringify(record.coverage.ranges);
  if (record.first > record.last && (await selectSameCoverage.first(session, { name, coverage }))) {
    return undefined;
  }
  const id = ((await selectLast.first(session, { name }))?.id ?? 0) + 1;
  await insert.run(session, { ...record, name, id, coverage, details: JSON.stringify(details) });
  return id;
}

/** Runs in the transaction of the retractions. */
export function recordRetractedImport(
  session: Session,
  name: string,
  id: number,
  retractedAt: Position,
): Promise<void> {
  return markRetracted.run(session, { name, id, retractedAt });
}

/** Which file stored which events. */
export class ImportStore {
  constructor(private readonly database: Database) {}

  /** Oldest first. */
  async list(name: string): Promise<ImportRecord[]> {
    return (await this.database.read((session) => selectAll.all(session, { name }))).map(
      toImportRecord,
    );
  }

  /** The imports that have rows which the ledger overrules. */
  async findWithDisputedRows(name: string): Promise<ImportRecord[]> {
    const rows = await this.database.read((session) => selectDisputed.all(session, { name }));
    return rows.map(toImportRecord);
  }
}

function toImportRecord(row: Row): ImportRecord {
  const { id, time, sender, first, last, duplicates, retractedAt } = row;
  return {
    ...(JSON.parse(row.details) as ImportDetails),
    id,
    time,
    sender,
    first,
    last,
    duplicates,
    retractedAt,
    coverage: new PositionSet(JSON.parse(row.coverage) as PositionRange[]),
  };
}
