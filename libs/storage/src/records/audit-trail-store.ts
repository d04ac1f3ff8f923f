import { type Database, type Session, Statement, type Tables } from '@whocould/database';
import type { Position, RecordedTime } from '@whocould/domain';

/** `parameters` is JSON. */
export type ReportRunRow = Omit<Tables['runs'], 'name'>;
/** An export that was added at `time` to a log that ended at `after`. */
export type Restore = Tables['restores'];
type Delivery = Tables['deliveries'];

const insertDelivery = new Statement(({ db }, { name, first, last, sender }: Delivery) =>
  db.insertInto('deliveries').values({ name, first, last, sender }),
);

const selectDelivery = new Statement(
  ({ db }, { name, position }: { name: string; position: number }) =>
    db
      .selectFrom('deliveries')
      .selectAll()
      .where('name', '=', name)
      .where('last', '>=', position)
      .orderBy('last')
      .limit(1),
);

const selectLastRun = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('runs').select('run').where('name', '=', name).orderBy('run', 'desc').limit(1),
);

const insertRun = new Statement(
  ({ db }, { name, run, time, by, report, position, parameters }: Tables['runs']) =>
    db.insertInto('runs').values({ name, run, time, by, report, position, parameters }),
);

const selectRuns = new Statement(({ db }, args: { name: string; after: number; limit: number }) =>
  db
    .selectFrom('runs')
    .select(['run', 'time', 'by', 'report', 'position', 'parameters'])
    .where('name', '=', args.name)
    .where('run', '>', args.after)
    .orderBy('run')
    .limit(args.limit),
);

const insertRestore = new Statement(({ db }, { name, after, time }: Restore) =>
  db.insertInto('restores').values({ name, after, time }),
);

const selectRestore = new Statement(
  ({ db }, args: { name: string; position: number; knownAt: number }) =>
    db
      .selectFrom('restores')
      .selectAll()
      .where('name', '=', args.name)
      .where('after', '<', args.position)
      .where('time', '>', args.knownAt)
      .orderBy('after')
      .limit(1),
);

/** Runs in the transaction of the append. */
export function recordRestore(session: Session, restore: Restore): Promise<void> {
  return insertRestore.run(session, restore);
}

/** Runs in the transaction of the append. */
export function recordDelivery(session: Session, delivery: Delivery): Promise<void> {
  return insertDelivery.run(session, delivery);
}

/** Who sent each event, and who ran each report. */
export class AuditTrailStore {
  constructor(private readonly database: Database) {}

  /** The positions must be ascending. */
  findSenders(name: string, positions: readonly Position[]): Promise<(string | null)[]> {
    return this.database.read(async (session) => {
      const senders: (string | null)[] = [];
      let delivery: Delivery | undefined;
      for (const position of positions) {
        if (!delivery || delivery.last < position)
          delivery = await selectDelivery.first(session, { name, position });
        senders.push(delivery && delivery.first <= position ? delivery.sender : null);
      }
      return senders;
    });
  }

  /** The first export that added entries up to this position, and was itself added only after `knownAt`. */
  findLateRestore(
    name: string,
    position: Position,
    knownAt: RecordedTime,
  ): Promise<Restore | undefined> {
    return this.database.read((session) =>
      selectRestore.first(session, { name, position, knownAt }),
    );
  }

  /** Runs are numbered within their tenant, so that the numbers say nothing of another. */
  addReportRun(name: string, details: Omit<ReportRunRow, 'run'>): Promise<number> {
    return this.database.write(`runs ${name}`, async (session) => {
      const run = ((await selectLastRun.first(session, { name }))?.run ?? 0) + 1;
      await insertRun.run(session, { name, run, ...details });
      return run;
    });
  }

  listReportRuns(name: string, after: number, limit: number): Promise<ReportRunRow[]> {
    return this.database.read((session) => selectRuns.all(session, { name, after, limit }));
  }
}
