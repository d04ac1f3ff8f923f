import { SqliteConnection } from './sqlite-connection';

export interface Order {
  readonly verb: 'begin' | 'all' | 'first' | 'run' | 'rollback' | 'close';
  readonly sql: string;
  readonly values: unknown[];
}

export interface Reply {
  readonly result?: unknown;
  readonly failure?: { message: string; errcode: number };
}

export interface OrderTaker {
  take(order: Order): Reply | Promise<Reply>;
}

const CANNOT_OPEN = 14;

// Waiting for the lock is left to the caller, so that a thread can always be stopped.
const PRAGMAS = `pragma busy_timeout = 0; pragma journal_mode = wal; pragma synchronous = full;
  pragma cache_size = -48000; pragma temp_store = memory; pragma journal_size_limit = 67108864;`;

/** A file's writing connection, which carries out each order on the caller's thread. */
export class WritingConnection implements OrderTaker {
  private connection: SqliteConnection | undefined;
  private failure: Reply['failure'];

  constructor(private readonly path: string) {}

  take(order: Order): Reply {
    // Orders queued behind a failure must not run: the transaction may be gone, and they would commit.
    if (['begin', 'rollback', 'close'].includes(order.verb)) this.failure = undefined;
    try {
      if (!this.failure) return { result: this.obey(order) };
    } catch (error) {
      const { message, errcode = this.connection ? 0 : CANNOT_OPEN } = error as Error & {
        errcode?: number;
      };
      this.failure = { message, errcode };
    }
    return { failure: this.failure };
  }

  private obey({ verb, sql, values }: Order): unknown {
    const { connection } = this;
    if (verb === 'all') return connection?.allAsJson(sql, values);
    if (verb === 'first') return connection?.first(sql, values);
    if (verb === 'run') connection?.run(sql, values);
    else if (verb === 'begin') (this.connection ??= connect(this.path)).run('begin immediate');
    else if (verb === 'rollback') connection?.rollBack();
    else close(connection);
    return undefined;
  }
}

/** The binding closes a file only once its statements are collected, so the WAL is folded in here. */
function close(connection: SqliteConnection | undefined): void {
  try {
    connection?.configure('pragma wal_checkpoint(truncate)');
  } finally {
    connection?.close();
  }
}

function connect(path: string): SqliteConnection {
  const connection = new SqliteConnection(path);
  try {
    connection.configure(PRAGMAS);
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}
