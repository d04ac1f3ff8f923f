import { type Database, Statement, type Tables } from '@whocould/database';
import type { RecordedTime } from '@whocould/domain';

/** An append that began at `since` still held its lock at `heldAt`. That stays true, so no row is cleared. */
export type LongAppend = Tables['long_appends'];

export const ANNOUNCE_EVERY_MS = 200;

const selectSince = new Statement(({ db }, { time }: { time: number }) =>
  db.selectFrom('long_appends').selectAll().where('heldAt', '>', time),
);

const save = new Statement(({ db }, { name, since, heldAt }: LongAppend) =>
  db
    .insertInto('long_appends')
    .values({ name, since, heldAt })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ since, heldAt })),
);

/** Lets every process see what a long append is doing, without waiting for its lock. */
export class LongAppends {
  constructor(
    private readonly database: Database,
    private readonly clock: () => RecordedTime,
  ) {}

  /**
   * Call this under the log's lock. `since` is the time at which the work's entries count as recorded, and is
   * left out for work that stores nothing.
   */
  async announce<T>(
    name: string,
    since: RecordedTime | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    let saving: Promise<void> | undefined;
    const timer = setInterval(() => {
      const heldAt = this.clock();
      saving ??= this.database
        .write(`long append ${name}`, (session) =>
          save.run(session, { name, since: since ?? heldAt, heldAt }),
        )
        // Without the announcement, others merely wait for the lock.
        .catch(() => undefined)
        .finally(() => (saving = undefined));
    }, ANNOUNCE_EVERY_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
    }
  }

  heldAfter(time: RecordedTime): Promise<LongAppend[]> {
    return this.database.read((session) => selectSince.all(session, { time }));
  }
}
