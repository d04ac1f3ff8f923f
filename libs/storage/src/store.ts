import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  type Database,
  loadPostgres,
  migrate,
  type MigrationListener,
  SqliteDatabase,
} from '@whocould/database';
import { distinct, LedgerError, messageOf, type RecordedTime } from '@whocould/domain';
import { DEFAULT_CONNECTIONS, splitConnections, type StorePart } from './connection-budget';
import { CONTROLS_SCHEMA } from './controls/controls-schema';
import { LongAppends } from './controls/long-appends';
import { WebhookStore } from './controls/webhook-store';
import { ErasureStore } from './erasure/erasure-store';
import { RedactorCache } from './erasure/redactor-cache';
import type { EventIdentifier, EventLog } from './log/event-log';
import { assertLogKind } from './log/log-kind';
import { SqlEventLog } from './log/sql-event-log';
import { Outbox, OUTBOX_SCHEMA } from './outbox/outbox';
import { AuditTrailStore } from './records/audit-trail-store';
import { ImportStore } from './records/import-store';
import { KeyStore } from './records/key-store';
import { PropertyStore } from './records/property-store';
import { QuarantineStore } from './records/quarantine-store';
import { RECORDS_SCHEMA } from './records/records-schema';
import { TreeStore } from './tree/tree-store';
import { ViewStore } from './views/view-store';
import { VIEWS_SCHEMA } from './views/views-schema';

export type { MigrationProgress } from '@whocould/database';

export interface StoreSettings {
  /** The folder of the embedded store. */
  readonly data: string;
  /** PostgreSQL in place of the folder. */
  readonly databaseUrl?: string;
  /** The most connections that a server keeps to PostgreSQL. */
  readonly databaseConnections?: number;
  /** EventStoreDB for the log. */
  readonly eventstoreUrl?: string;
}

export interface StoreOpenOptions {
  /** For commands that only read, where a mistyped folder must not look like an empty ledger. */
  readonly mustExist?: boolean;
  /** Set on a thread that serves no requests. SQLite then writes on that thread instead of on a worker. */
  readonly mayBlock?: boolean;
  /** Set on a server's projector thread, which has a small share of the connections and never uses the controls. */
  readonly isProjector?: boolean;
  readonly clock?: () => RecordedTime;
  readonly onMigration?: MigrationListener;
}

/** Each part has a file, or a pool of connections, of its own, so that none waits for another. */
type Databases = Readonly<Record<StorePart, Database>>;

/** The log, and everything that is kept beside it. */
export class Store {
  /** Undefined where the log cannot be edited. */
  readonly erasures: ErasureStore | undefined;
  readonly imports: ImportStore;
  readonly keys: KeyStore;
  readonly properties: PropertyStore;
  readonly quarantine: QuarantineStore;
  readonly trail: AuditTrailStore;
  readonly trees: TreeStore;
  readonly views: ViewStore;
  readonly webhooks: WebhookStore;

  private constructor(
    readonly log: EventLog,
    private readonly databases: Databases,
    readonly clock: () => RecordedTime,
    identifier: EventIdentifier,
  ) {
    if (log instanceof SqlEventLog)
      this.erasures = new ErasureStore(databases.log, databases.controls, log, clock, identifier);
    this.imports = new ImportStore(databases.log);
    this.keys = new KeyStore(databases.log, databases.controls);
    this.properties = new PropertyStore(databases.log);
    this.quarantine = new QuarantineStore(databases.log, new RedactorCache(identifier));
    this.trail = new AuditTrailStore(databases.log);
    this.trees = new TreeStore(databases.log);
    this.views = new ViewStore(databases.views);
    this.webhooks = new WebhookStore(databases.controls);
  }

  static async open(
    settings: StoreSettings,
    identifier: EventIdentifier,
    options: StoreOpenOptions = {},
  ): Promise<Store> {
    const { clock = Date.now, onMigration } = options;
    const databases = await openDatabases(settings, options);
    const store = new Store(
      await openLog(settings, databases, clock, identifier),
      databases,
      clock,
      identifier,
    );
    try {
      await migrate(databases.log, RECORDS_SCHEMA, onMigration);
      await migrate(databases.views, VIEWS_SCHEMA, onMigration);
      if (!options.isProjector) await migrate(databases.controls, CONTROLS_SCHEMA, onMigration);
      const kind = settings.eventstoreUrl === undefined ? 'sql' : 'eventstore';
      await assertLogKind(store.properties, kind, databases.log.description);
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  /** Includes tenants that have views but no log, an inconsistency that `verify` reports and `rebuild` repairs. */
  async tenantsInLogOrViews(): Promise<string[]> {
    const known = [...(await this.log.heads()), ...(await this.views.positions())];
    return distinct(known.filter(({ position }) => position > 0).map(({ name }) => name));
  }

  /** Only publishers need it, so it is made on demand. */
  async openOutbox(): Promise<Outbox> {
    await migrate(this.databases.outbox, OUTBOX_SCHEMA);
    return new Outbox(this.databases.outbox);
  }

  /** Clears deleted text out of the store's files. */
  async purge(): Promise<void> {
    for (const database of Object.values(this.databases)) await database.purge();
  }

  async close(): Promise<void> {
    const { controls, outbox, views, log } = this.databases;
    for (const part of [outbox, views, log, controls, this.log]) await part.close();
  }
}

/** The clients of other stores are loaded only where they are configured, for a quick start. */
async function openDatabases(
  settings: StoreSettings,
  { mustExist, mayBlock, isProjector = false }: StoreOpenOptions,
): Promise<Databases> {
  const each = (open: (part: StorePart) => Database): Databases => {
    return {
      log: open('log'),
      views: open('views'),
      outbox: open('outbox'),
      controls: open('controls'),
    };
  };
  const { databaseUrl, databaseConnections = DEFAULT_CONNECTIONS, eventstoreUrl } = settings;
  if (databaseUrl !== undefined) {
    const { PostgresDatabase } = await loadPostgres();
    const sizes = splitConnections(databaseConnections, isProjector);
    return each((part) => new PostgresDatabase(databaseUrl, sizes[part]));
  }
  const folder = resolve(settings.data);
  if (mustExist && eventstoreUrl === undefined && !existsSync(join(folder, 'log.sqlite'))) {
    const message = `There is no ledger in ${folder}. Name its folder with --data, or import events first.`;
    throw new LedgerError('unknown-tenant', message);
  }
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new LedgerError(
      'store-unavailable',
      `Cannot make the data folder ${folder}: ${messageOf(error)}.`,
    );
  }
  return each((part) => new SqliteDatabase(join(folder, `${part}.sqlite`), mayBlock));
}

async function openLog(
  { eventstoreUrl }: StoreSettings,
  { log, controls }: Databases,
  clock: () => RecordedTime,
  identifier: EventIdentifier,
): Promise<EventLog> {
  const longAppends = new LongAppends(controls, clock);
  if (eventstoreUrl === undefined) return new SqlEventLog(log, clock, identifier, longAppends);
  const { EventStoreLog } = await import('./eventstore/eventstore-log');
  return new EventStoreLog(eventstoreUrl, log, clock, identifier, longAppends);
}
