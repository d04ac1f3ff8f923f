import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError, messageOf } from '@whocould/domain';
import { type Database, MAX_LOCK_WAIT_MS, type Work } from './database';
import { busyForTooLong, Pool } from './pool';
import { SqliteConnection } from './sqlite-connection';

const MAX_READERS = 16;
const MAX_RETRY_PAUSE_MS = 25;

// Primary result codes: https://sqlite.org/rescode.html
const BUSY = 5;
const TROUBLE_OUTSIDE_THE_PROGRAM = new Set([3, BUSY, 7, 8, 10, 11, 13, 14, 15, 26]);

const READER = 'pragma busy_timeout = 5000; pragma cache_size = -16000; pragma query_only = on;';
// The writer never blocks its thread while it waits: see `whenFree`.
const WRITER = `pragma busy_timeout = 0; pragma journal_mode = wal; pragma synchronous = full;
  pragma cache_size = -48000; pragma journal_size_limit = 67108864;`;

/** One file in write-ahead mode. SQLite has one writer at a time, whatever the lock's name. */
export class SqliteDatabase implements Database {
  private readonly readers = new Pool(MAX_READERS, () => this.connect(READER));
  private readonly writer = new Pool(1, () => this.connect(''));
  private writerIsConfigured = false;
  private closed = false;

  constructor(readonly description: string) {}

  async read<T>(work: Work<T>): Promise<T> {
    try {
      return await this.readers.use((connection) => {
        connection.runNow('begin');
        return finish(connection, work);
      });
    } catch (error) {
      throw this.explained(error);
    }
  }

  async write<T>(_lock: string, work: Work<T>): Promise<T> {
    try {
      return await this.writer.use(async (connection) => {
        if (!this.writerIsConfigured) await whenFree(() => connection.configure(WRITER));
        this.writerIsConfigured = true;
        await whenFree(() => connection.runNow('begin immediate'));
        return finish(connection, work);
      });
    } catch (error) {
      throw this.explained(error);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const pool of [this.readers, this.writer]) {
      for (const connection of await pool.drain()) connection.close();
    }
  }

  private connect(pragmas: string): SqliteConnection {
    if (this.closed) throw new LedgerError('store-unavailable', 'The store is closed.');
    try {
      const connection = new SqliteConnection(this.description);
      connection.configure(pragmas);
      return connection;
    } catch (error) {
      throw this.unavailable(error);
    }
  }

  private explained(error: unknown): unknown {
    return TROUBLE_OUTSIDE_THE_PROGRAM.has(resultCode(error)) ? this.unavailable(error) : error;
  }

  private unavailable(cause: unknown): LedgerError {
    const message = `Cannot use ${this.description}: ${messageOf(cause)}.`;
    return new LedgerError('store-unavailable', message, {}, { cause });
  }
}

async function finish<T>(connection: SqliteConnection, work: Work<T>): Promise<T> {
  try {
    const result = await work(connection);
    connection.runNow('commit');
    return result;
  } finally {
    if (connection.inTransaction) connection.runNow('rollback');
  }
}

/** Retries while another process holds the write lock, leaving this thread free to answer. */
async function whenFree(attempt: () => void): Promise<void> {
  const deadline = Date.now() + MAX_LOCK_WAIT_MS;
  for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, MAX_RETRY_PAUSE_MS)) {
    try {
      return attempt();
    } catch (error) {
      if (resultCode(error) !== BUSY) throw error;
      if (Date.now() > deadline) throw busyForTooLong();
    }
    await sleep(pauseMs);
  }
}

function resultCode(error: unknown): number {
  return ((error as { errcode?: number } | null)?.errcode ?? 0) & 0xff;
}
