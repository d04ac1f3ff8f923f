import { SqliteConnection } from './sqlite-connection';

export interface SqlCommand {
  readonly verb: 'begin' | 'all' | 'first' | 'run' | 'rollback' | 'vacuum' | 'close';
  readonly sql: string;
  readonly values: unknown[];
}

export interface SqlReply {
  readonly result?: unknown;
  readonly failure?: { message: string; errcode: number };
}

export interface SqlExecutor {
  execute(command: SqlCommand): SqlReply | Promise<SqlReply>;
}

const CANNOT_OPEN = 14;

// No busy timeout: the caller retries instead, so the thread never waits for a lock and can be stopped.
const PRAGMAS = `pragma busy_timeout = 0; pragma journal_mode = wal; pragma synchronous = full;
  pragma cache_size = -48000; pragma temp_store = memory; pragma journal_size_limit = 67108864;`;

/** Owns a file's write connection, and runs each command on the calling thread. */
export class InlineSqlExecutor implements SqlExecutor {
  private connection: SqliteConnection | undefined;
  private failure: SqlReply['failure'];

  constructor(private readonly path: string) {}

  execute(command: SqlCommand): SqlReply {
    // Commands queued after a failure must not run: the transaction may be gone, and they would autocommit.
    if (['begin', 'rollback', 'close'].includes(command.verb)) this.failure = undefined;
    try {
      if (!this.failure) return { result: this.dispatch(command) };
    } catch (error) {
      const { message, errcode = this.connection ? 0 : CANNOT_OPEN } = error as Error & {
        errcode?: number;
      };
      this.failure = { message, errcode };
    }
    return { failure: this.failure };
  }

  private dispatch({ verb, sql, values }: SqlCommand): unknown {
    const { connection } = this;
    if (verb === 'all') return connection?.allAsJson(sql, values);
    if (verb === 'first') return connection?.first(sql, values);
    if (verb === 'run') connection?.run(sql, values);
    else if (verb === 'begin') (this.connection ??= connect(this.path)).run('begin immediate');
    else if (verb === 'vacuum') vacuum(connection);
    else if (verb === 'rollback') connection?.rollBack();
    else close(connection);
    return undefined;
  }
}

/** The copy that a vacuum makes is as large as the file, so it must not be held in memory. */
function vacuum(connection: SqliteConnection | undefined): void {
  try {
    connection?.configure('pragma temp_store = file; vacuum');
  } finally {
    connection?.configure('pragma temp_store = memory');
  }
}

/** The driver closes the file only once its statements are garbage collected, so checkpoint the WAL now. */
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
