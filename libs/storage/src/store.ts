import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { LedgerError, messageOf, type RecordedTime } from '@whocould/domain';
import type { EventLog } from './log/event-log';
import { KeyStore } from './log/key-store';
import { RECORDS_SCHEMA } from './log/records-schema';
import { SqlEventLog } from './log/sql-event-log';
import type { Database } from './sql/database';
import { migrate } from './sql/migrate';
import { SqliteDatabase } from './sql/sqlite-database';
import { ViewStore } from './views/view-store';
import { VIEWS_SCHEMA } from './views/views-schema';

export interface StoreSettings {
  /** The folder of the embedded store. */
  readonly data: string;
}

export interface OpenOptions {
  /** For commands that only read, where a mistyped folder must not look like an empty ledger. */
  readonly mustExist?: boolean;
  readonly clock?: () => RecordedTime;
}

/** The log and its views. Each has a database of its own, so an append never waits for a view. */
export class Store {
  readonly log: EventLog;
  readonly keys: KeyStore;
  readonly views: ViewStore;

  constructor(
    private readonly records: Database,
    private readonly derived: Database,
    readonly clock: () => RecordedTime = Date.now,
  ) {
    this.log = new SqlEventLog(records, clock);
    this.keys = new KeyStore(records);
    this.views = new ViewStore(derived);
  }

  static async open(settings: StoreSettings, options: OpenOptions = {}): Promise<Store> {
    const [records, derived] = embeddedDatabases(resolve(settings.data), options);
    const store = new Store(records, derived, options.clock);
    try {
      await migrate(records, RECORDS_SCHEMA);
      await migrate(derived, VIEWS_SCHEMA);
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.derived.close();
    await this.records.close();
  }
}

function embeddedDatabases(folder: string, { mustExist }: OpenOptions): [Database, Database] {
  const log = join(folder, 'log.sqlite');
  if (mustExist && !existsSync(log)) {
    throw new LedgerError(
      'unknown-tenant',
      `There is no ledger in ${folder}. Name its folder with --data, or import events first.`,
    );
  }
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    const message = `Cannot make the data folder ${folder}: ${messageOf(error)}.`;
    throw new LedgerError('store-unavailable', message);
  }
  return [new SqliteDatabase(log), new SqliteDatabase(join(folder, 'views.sqlite'))];
}
