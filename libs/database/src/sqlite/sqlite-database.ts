import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError, messageOf } from '@whocould/domain';
import {
  type Database,
  MAX_LOCK_WAIT_MS,
  type Session,
  type TransactionWork,
  type WriteOptions,
} from '../database';
import { SQLITE } from '../dialect';
import { PipelinedSession } from '../pipelined-session';
import { lockTimeoutError, lockHeldError, Pool } from '../pool';
import { parseRows, SqliteConnection } from './sqlite-connection';
import { InlineSqlExecutor } from './sql-executor';
import { SqliteWriter } from './sqlite-writer';
import { WorkerSqlExecutor } from './worker-sql-executor';

const MAX_READERS = 16;
const MAX_RETRY_PAUSE_MS = 25;
const READER_PRAGMAS =
  'pragma busy_timeout = 5000; pragma cache_size = -16000; pragma query_only = on;';

// Primary result codes: https://sqlite.org/rescode.html
const BUSY = 5;
const OPERATIONAL_ERROR_CODES = new Set([3, BUSY, 7, 8, 10, 11, 13, 14, 15, 26]);

/** Reads on the caller's thread, since an index lookup is faster than a message to a worker. */
class SqliteReadSession implements Session {
  readonly dialect = SQLITE;

  constructor(readonly connection: SqliteConnection) {}

  all(sql: string, values: unknown[]): Promise<unknown[]> {
    return Promise.resolve(parseRows(this.connection.allAsJson(sql, values)));
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    return Promise.resolve(this.connection.first(sql, values));
  }

  run(): Promise<void> {
    return Promise.reject(new Error('A reading transaction cannot write.'));
  }
}

/** One file in write-ahead mode. SQLite has one writer at a time, whatever the lock's name. */
export class SqliteDatabase implements Database {
  readonly hasOneWriter = true;
  private readonly readers = new Pool(MAX_READERS, () => this.connectReader());
  private readonly writers: Pool<SqliteWriter>;

  constructor(
    readonly description: string,
    mayBlock = false,
  ) {
    const Executor = mayBlock ? InlineSqlExecutor : WorkerSqlExecutor;
    this.writers = new Pool(1, () => new SqliteWriter(new Executor(description)));
  }

  read<T>(work: TransactionWork<T>): Promise<T> {
    return this.readers.use(async (reader) => {
      try {
        reader.connection.run('begin');
        return await work(reader);
      } catch (error) {
        throw this.translateError(error);
      } finally {
        reader.connection.rollBack();
      }
    });
  }

  write<T>(_lock: string, work: TransactionWork<T>, options?: WriteOptions): Promise<T> {
    return this.writers.use(async (writer) => {
      try {
        await beginWhenFree(writer, options);
        const session = new PipelinedSession(SQLITE, writer);
        const result = await work(session);
        await session.commit();
        return result;
      } catch (error) {
        await writer.rollBack();
        throw this.translateError(error);
      }
    });
  }

  /** A vacuum writes every page anew. The old ones stay until the write-ahead log is copied over them. */
  async purge(): Promise<void> {
    if (!existsSync(this.description)) return;
    await this.retryOutsideTransaction((writer) => writer.vacuum().then(() => true));
    await this.retryOutsideTransaction((writer) => writer.emptyWal());
  }

  async close(): Promise<void> {
    for (const { connection } of await this.readers.drain()) connection.close();
    for (const writer of await this.writers.drain()) await writer.close();
  }

  /** Lets other writers in between attempts, since a long reader may hold this up. */
  private async retryOutsideTransaction(
    attempt: (writer: SqliteWriter) => Promise<boolean>,
  ): Promise<void> {
    for (const deadline = Date.now() + MAX_LOCK_WAIT_MS; Date.now() < deadline;) {
      const isDone = await this.writers.use(async (writer) => {
        try {
          // Only a transaction opens the connection.
          await beginWhenFree(writer);
          await writer.rollBack();
          return await attempt(writer);
        } catch (error) {
          await writer.rollBack();
          if (resultCode(error) === BUSY) return false;
          throw this.translateError(error);
        }
      });
      if (isDone) return;
      await sleep(MAX_RETRY_PAUSE_MS);
    }
    throw new LedgerError(
      'store-busy',
      'A long read or write kept the store from clearing its files.',
    );
  }

  private connectReader(): SqliteReadSession {
    try {
      const connection = new SqliteConnection(this.description);
      connection.configure(READER_PRAGMAS);
      return new SqliteReadSession(connection);
    } catch (error) {
      throw this.unavailableError(error);
    }
  }

  private translateError(error: unknown): unknown {
    return OPERATIONAL_ERROR_CODES.has(resultCode(error)) ? this.unavailableError(error) : error;
  }

  private unavailableError(cause: unknown): LedgerError {
    const message = `Cannot use ${this.description}: ${messageOf(cause)}.`;
    return new LedgerError('store-unavailable', message, {}, { cause });
  }
}

/** Retries while another process holds the write lock. */
async function beginWhenFree(writer: SqliteWriter, options?: WriteOptions): Promise<void> {
  const deadline = Date.now() + MAX_LOCK_WAIT_MS;
  for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, MAX_RETRY_PAUSE_MS)) {
    try {
      await writer.begin();
      return;
    } catch (error) {
      if (resultCode(error) !== BUSY) throw error;
      if (options?.failIfLocked) throw lockHeldError();
      if (Date.now() > deadline) throw lockTimeoutError();
    }
    await sleep(pauseMs);
  }
}

function resultCode(error: unknown): number {
  return ((error as { errcode?: number } | null)?.errcode ?? 0) & 0xff;
}
