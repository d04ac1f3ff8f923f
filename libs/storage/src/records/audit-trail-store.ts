import { type Database, type Session, Statement, type Tables } from '@whocould/database';
import type { Position } from '@whocould/domain';

/** `parameters` is JSON. */
export type ReportRunRow = Omit<Tables['runs'], 'name'>;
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
