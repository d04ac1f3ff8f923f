import { getOrAdd, LedgerError, messageOf } from '@whocould/domain';
import { Client, DatabaseError, TypeOverrides, types } from 'pg';
import { type Connection, MAX_LOCK_WAIT_MS } from '../database';
import { lockTimeoutError } from '../pool';

const CONNECT_TIMEOUT_MS = 10_000;
/** Longer than every server-side timeout, so reaching it means that the server is gone. */
const UNRESPONSIVE_TIMEOUT_MS = 600_000;
/** An idle connection is closed, since a pooler in session mode cannot lend it to anyone else. */
const IDLE_TIMEOUT_MS = 3000;
const PLAN_TTL_MS = 1000;
const LOCK_NOT_AVAILABLE = '55P03';
/** SQLSTATE classes that are not bugs: connection, transaction, login, database, resources, system, rights. */
const OPERATIONAL_ERROR_CODES = /^(08|25|28|3D|3F|40|53|57|58|42501)/;

/**
 * Every query is written to use an index. The other plans are disabled because an import fills tables that the
 * planner still believes to be empty. The keepalives free a dead client's locks within 30 seconds.
 */
const SETTINGS = {
  enable_seqscan: 'off',
  enable_bitmapscan: 'off',
  enable_hashjoin: 'off',
  enable_mergejoin: 'off',
  enable_material: 'off',
  plan_cache_mode: 'force_generic_plan',
  jit: 'off',
  lock_timeout: MAX_LOCK_WAIT_MS,
  idle_in_transaction_session_timeout: UNRESPONSIVE_TIMEOUT_MS,
  tcp_keepalives_idle: 10,
  tcp_keepalives_interval: 5,
  tcp_keepalives_count: 3,
};

function setupSql(scope: 'session' | 'local'): string {
  return [
    ...Object.entries(SETTINGS).map(([name, value]) => `set ${scope} ${name} = ${value}`),
    `select set_config('synchronous_commit', 'on', ${String(scope === 'local')})
      where current_setting('synchronous_commit') = 'off'`,
  ].join('; ');
}

const SESSION_SETUP_SQL = setupSql('session');
const TRANSACTION_SETUP_SQL = setupSql('local');

/** Every integer that the ledger stores is safe as a number. */
const TYPES = new TypeOverrides();
TYPES.setTypeParser(types.builtins.INT8, Number);

/** The names of prepared statements, by their text. The program has a fixed number of them. */
const statementNames = new Map<string, string>();

/** One connection, made when first needed and again after it breaks. */
export class PostgresConnection implements Connection {
  private client: Client | undefined;
  /** Behind a pooler, each transaction may run in another session, which other clients use too. */
  private isPooled = false;
  private idleTimer: NodeJS.Timeout | undefined;
  private plannedAt = 0;
  private previous: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly url: string,
    private readonly description: string,
  ) {}

  /** The only place that reconnects. Reconnecting within a transaction would autocommit the rest of it. */
  async begin(command: string): Promise<void> {
    clearTimeout(this.idleTimer);
    if (this.client) {
      try {
        await this.start(command);
        return;
      } catch {
        // It broke while idle, and nothing has been done on it yet.
        await this.close();
      }
    }
    await this.connect();
    await this.start(command);
  }

  /** Call this when a transaction has ended. */
  release(): void {
    this.idleTimer = setTimeout(() => void this.close(), IDLE_TIMEOUT_MS).unref();
  }

  all(sql: string, values: unknown[]): Promise<unknown[]> {
    const name =
      values.length > 0 && !this.isPooled
        ? getOrAdd(statementNames, sql, () => `s${statementNames.size}`)
        : undefined;
    const rows = this.previous.then(async () => {
      try {
        if (!this.client) throw new Error('the connection was lost');
        await this.refreshPlans(this.client, name);
        return (await this.client.query({ name, text: sql, values })).rows as unknown[];
      } catch (error) {
        throw this.translateError(error);
      }
    });
    this.previous = rows.catch(() => undefined);
    return rows;
  }

  async first(sql: string, values: unknown[]): Promise<unknown> {
    return (await this.all(sql, values))[0];
  }

  run(sql: string, values: unknown[]): Promise<unknown> {
    return this.all(sql, values);
  }

  /** A connection that cannot roll back is dropped, which has the same effect. */
  async rollBack(): Promise<void> {
    await this.run('rollback', []).catch(() => this.close());
  }

  async close(): Promise<void> {
    clearTimeout(this.idleTimer);
    const { client } = this;
    this.client = undefined;
    await client?.end().catch(() => undefined);
  }

  private start(command: string): Promise<unknown> {
    return this.run(this.isPooled ? `${command}; ${TRANSACTION_SETUP_SQL}` : command, []);
  }

  private async connect(): Promise<void> {
    try {
      const client = new Client({
        connectionString: this.url,
        fallback_application_name: 'whocould',
        connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
        query_timeout: UNRESPONSIVE_TIMEOUT_MS,
        keepAlive: true,
        keepAliveInitialDelayMillis: CONNECT_TIMEOUT_MS,
        types: TYPES,
      });
      // Without a listener, this event would crash the process. The next query reports the broken connection.
      this.client = client.on('error', () => undefined);
      await client.connect();
      const { rows } = await client.query<{ encoding: string; process: number }>(
        'select getdatabaseencoding() as encoding, pg_backend_pid() as process',
      );
      if (!['UTF8', 'SQL_ASCII'].includes(rows[0]?.encoding ?? ''))
        throw new Error('its encoding must be UTF8');
      // A pooler greets its clients with a process id of its own making.
      this.isPooled = rows[0]?.process !== (client as { processID?: number }).processID;
      if (!this.isPooled) await client.query(SESSION_SETUP_SQL);
    } catch (error) {
      await this.close();
      throw this.unavailableError(error);
    }
  }

  /** Discards cached plans regularly: one made for an empty table turns slow before the statistics are updated. */
  private async refreshPlans(client: Client, statement: string | undefined): Promise<void> {
    if (statement === undefined || performance.now() - this.plannedAt < PLAN_TTL_MS) return;
    this.plannedAt = performance.now();
    await client.query('discard plans');
  }

  private translateError(error: unknown): unknown {
    if (!(error instanceof DatabaseError)) return this.unavailableError(error);
    if (error.code === LOCK_NOT_AVAILABLE) return lockTimeoutError();
    return OPERATIONAL_ERROR_CODES.test(error.code ?? '') ? this.unavailableError(error) : error;
  }

  /** The cause is not attached: a failure to parse the URL carries the URL, with its password. */
  private unavailableError(error: unknown): LedgerError {
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    return new LedgerError('store-unavailable', `Cannot use ${this.description}: ${cause}.`);
  }
}
