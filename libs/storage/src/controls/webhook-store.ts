import { type Database, type Session, Statement, type Tables } from '@whocould/database';
import type { RecordedTime, Redactor } from '@whocould/domain';

/** `holder` is the instance that delivers. Nobody else may before `heldUntil`, which also delays a retry. */
export type WebhookRecord = Tables['webhooks'];
export type WebhookProgress = Partial<
  Omit<WebhookRecord, 'id' | 'name' | 'url' | 'secret' | 'options' | 'createdAt' | 'createdBy'>
>;
/** An instant at which a user's access to a space is due to change. */
export type DueChange = Omit<Tables['webhook_dues'], 'webhook'>;

type ById = Pick<WebhookRecord, 'id'>;

const selectAll = new Statement(({ db }) => db.selectFrom('webhooks').selectAll());

const selectOfTenant = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('webhooks').selectAll().where('name', '=', name).orderBy('createdAt').orderBy('id'),
);

const selectOne = new Statement(({ db }, { id }: ById) =>
  db.selectFrom('webhooks').selectAll().where('id', '=', id),
);

const update = new Statement(({ db }, record: WebhookRecord) => {
  const { cursor, scanned, deliveredAt, failures, failingSince, lastError, holder, heldUntil } =
    record;
  return db
    .updateTable('webhooks')
    .set({ cursor, scanned, deliveredAt, failures, failingSince, lastError, holder, heldUntil })
    .where('id', '=', record.id);
});

const remove = new Statement(({ db }, { id }: ById) =>
  db.deleteFrom('webhooks').where('id', '=', id),
);

const insertDue = new Statement(({ db }, { id, time, user, space }: ById & DueChange) =>
  db
    .insertInto('webhook_dues')
    .values({ webhook: id, time, user, space })
    .onConflict((conflict) => conflict.doNothing()),
);

const selectDues = new Statement(({ db }, args: ById & { upTo: number; limit: number }) =>
  db
    .selectFrom('webhook_dues')
    .select(['time', 'user', 'space'])
    .where('webhook', '=', args.id)
    .where('time', '<=', args.upTo)
    .orderBy('time')
    .orderBy('user')
    .orderBy('space')
    .limit(args.limit),
);

const removeDue = new Statement(({ db }, { id, time, user, space }: ById & DueChange) =>
  db
    .deleteFrom('webhook_dues')
    .where('webhook', '=', id)
    .where('time', '=', time)
    .where('user', '=', user)
    .where('space', '=', space),
);

const removeDues = new Statement(({ db }, { id }: ById) =>
  db.deleteFrom('webhook_dues').where('webhook', '=', id),
);

const selectDuesOfTenant = new Statement(({ db }, { name }: { name: string }) =>
  db
    .selectFrom('webhook_dues')
    .innerJoin('webhooks', 'webhooks.id', 'webhook')
    .select(['id', 'time', 'user', 'space'])
    .where('name', '=', name),
);

/** Gives the changes that are due for erased users their pseudonyms. */
export async function redactDues(
  session: Session,
  name: string,
  redactor: Redactor,
): Promise<void> {
  for (const due of await selectDuesOfTenant.all(session, { name })) {
    const user = redactor.user(due.user);
    if (user === due.user) continue;
    await insertDue.run(session, { ...due, user });
    await removeDue.run(session, due);
  }
}

/** Webhooks, and how far each has been served. No transaction stays open while a receiver is called. */
export class WebhookStore {
  constructor(private readonly database: Database) {}

  /** Returns false, and stores nothing, if the tenant already has `max` webhooks. */
  add(record: WebhookRecord, max: number): Promise<boolean> {
    return this.database.write(`webhooks ${record.name}`, async (session) => {
      if ((await selectOfTenant.all(session, record)).length >= max) return false;
      await new Statement(({ db }) => db.insertInto('webhooks').values(record)).run(session, {});
      return true;
    });
  }

  list(name: string): Promise<WebhookRecord[]> {
    return this.database.read((session) => selectOfTenant.all(session, { name }));
  }

  listAll(): Promise<WebhookRecord[]> {
    return this.database.read((session) => selectAll.all(session, {}));
  }

  remove(id: string): Promise<void> {
    return this.withLock(id, async (session) => {
      await remove.run(session, { id });
      await removeDues.run(session, { id });
    });
  }

  /** Takes over the delivery, unless another holds it or its next attempt is not due. */
  claim(
    id: string,
    holder: string,
    now: RecordedTime,
    heldUntil: RecordedTime,
  ): Promise<WebhookRecord | undefined> {
    return this.withLock(id, async (session) => {
      const stored = await selectOne.first(session, { id });
      if (!stored || stored.heldUntil > now) return undefined;
      const claimed = { ...stored, holder, heldUntil };
      await update.run(session, claimed);
      return claimed;
    });
  }

  /** Returns false, and saves nothing, if the webhook is gone or has another holder. */
  save(
    id: string,
    holder: string,
    progress: WebhookProgress,
    { added = [], done }: { added?: readonly DueChange[]; done?: DueChange } = {},
  ): Promise<boolean> {
    return this.withLock(id, async (session) => {
      const stored = await selectOne.first(session, { id });
      if (stored?.holder !== holder) return false;
      await update.run(session, { ...stored, ...progress });
      for (const due of added) await insertDue.run(session, { ...due, id });
      if (done) await removeDue.run(session, { ...done, id });
      return true;
    });
  }

  /** The earliest changes that are due by a time. */
  findDue(id: string, upTo: RecordedTime, limit: number): Promise<DueChange[]> {
    return this.database.read((session) => selectDues.all(session, { id, upTo, limit }));
  }

  private withLock<T>(id: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.write(`webhook ${id}`, work);
  }
}
