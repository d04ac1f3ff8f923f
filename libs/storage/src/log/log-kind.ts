import { LedgerError } from '@whocould/domain';
import type { Database } from '../sql/database';
import { Statement } from '../sql/statement';

export type LogKind = 'sql' | 'eventstore';

const select = new Statement(({ db }) =>
  db.selectFrom('properties').select('value').where('name', '=', 'log'),
);

const insert = new Statement(({ db }, { kind }: { kind: LogKind }) =>
  db
    .insertInto('properties')
    .values({ name: 'log', value: kind })
    .onConflict((conflict) => conflict.doNothing()),
);

/** `entries` holds either the log or an index of it, and must never be taken for the other. */
export async function assertLogKind(database: Database, kind: LogKind): Promise<void> {
  const stored =
    (await database.read((session) => select.first(session, {}))) ??
    (await database.write('properties', async (session) => {
      await insert.run(session, { kind });
      return select.first(session, {});
    }));
  if (stored?.value === kind) return;
  const mismatch =
    kind === 'sql'
      ? 'belongs to a log in EventStoreDB. Set WHOCOULD_EVENTSTORE_URL.'
      : 'holds a log of its own. To move that to EventStoreDB, export it and import it into an empty store.';
  throw new LedgerError('invalid-settings', `${database.description} ${mismatch}`);
}
