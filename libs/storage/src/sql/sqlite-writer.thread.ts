// The thread that holds a file's writing connection. It answers each order in turn.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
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

const CANNOT_OPEN = 14;

// Waiting for the lock is left to the other side, so that this thread can always be stopped.
const PRAGMAS = `pragma busy_timeout = 0; pragma journal_mode = wal; pragma synchronous = full;
  pragma cache_size = -48000; pragma temp_store = memory; pragma journal_size_limit = 67108864;`;

function serve(port: MessagePort, path: string): void {
  let connection: SqliteConnection | undefined;
  let failure: Reply['failure'];

  const obey = ({ verb, sql, values }: Order): unknown => {
    if (verb === 'begin') (connection ??= connect(path)).run('begin immediate');
    else if (verb === 'rollback') connection?.rollBack();
    else if (verb === 'close') close(connection);
    else if (verb === 'run') connection?.run(sql, values);
    else
      return verb === 'all' ? connection?.allAsJson(sql, values) : connection?.first(sql, values);
    return undefined;
  };

  port.on('message', (order: Order) => {
    // Orders queued behind a failure must not run: the transaction may be gone, and they would commit.
    if (['begin', 'rollback', 'close'].includes(order.verb)) failure = undefined;
    let result: unknown;
    try {
      if (!failure) result = obey(order);
    } catch (error) {
      const { message, errcode = connection ? 0 : CANNOT_OPEN } = error as Error & {
        errcode?: number;
      };
      failure = { message, errcode };
    }
    port.postMessage({ result, failure } satisfies Reply);
    if (order.verb === 'close') port.close();
  });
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

if (parentPort) serve(parentPort, workerData as string);
