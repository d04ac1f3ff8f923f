import { getOrAdd } from '@whocould/domain';
import type { Database, Session, TransactionWork, WriteOptions } from '../database';
import { POSTGRES } from '../dialect';
import { PipelinedSession } from '../pipelined-session';
import { lockHeldError, Pool } from '../pool';
import { PostgresConnection } from './postgres-connection';

const MAX_READERS = 6;
const MAX_WRITERS = 4;

/** Ledgers in different schemas of one database do not share locks. */
const LOCK_KEY = `hashtextextended(coalesce(current_schema(), '') || ' ' || $1, 0)`;

/** Writers are serialized by advisory locks, which the server frees when their holder dies. */
export class PostgresDatabase implements Database {
  readonly description: string;
  private readonly readers = new Pool(MAX_READERS, () => this.newConnection());
  private readonly writers = new Pool(MAX_WRITERS, () => this.newConnection());
  /** Writers of one lock queue here, so that a busy tenant takes one connection and not all. */
  private readonly lockQueues = new Map<string, Pool<true>>();

  constructor(private readonly url: string) {
    const { host = '', pathname = '' } = URL.parse(url) ?? {};
    this.description = `PostgreSQL at ${host}${pathname}`;
  }

  read<T>(work: TransactionWork<T>): Promise<T> {
    return this.readers.use((connection) =>
      runTransaction(connection, 'begin isolation level repeatable read read only', work),
    );
  }

  async write<T>(lock: string, work: TransactionWork<T>, options?: WriteOptions): Promise<T> {
    const queue = getOrAdd(this.lockQueues, lock, () => new Pool<true>(1, () => true));
    // Each statement must see what the lock's previous holder committed.
    const begin = 'begin isolation level read committed';
    try {
      return await queue.use(() =>
        this.writers.use((connection) =>
          runTransaction(connection, begin, async (session) => {
            await takeLock(session, lock, options);
            return work(session);
          }),
        ),
      );
    } finally {
      if (queue.isIdle) this.lockQueues.delete(lock);
    }
  }

  async close(): Promise<void> {
    for (const pool of [this.readers, this.writers]) {
      for (const connection of await pool.drain()) await connection.close();
    }
  }

  private newConnection(): PostgresConnection {
    return new PostgresConnection(this.url, this.description);
  }
}

async function runTransaction<T>(
  connection: PostgresConnection,
  begin: string,
  work: TransactionWork<T>,
): Promise<T> {
  await connection.begin(begin);
  try {
    const session = new PipelinedSession(POSTGRES, connection);
    const result = await work(session);
    await session.commit();
    return result;
  } catch (error) {
    await connection.rollBack();
    throw error;
  }
}

async function takeLock(session: Session, lock: string, options?: WriteOptions): Promise<void> {
  if (!options?.failIfLocked)
    await session.first(`select pg_advisory_xact_lock(${LOCK_KEY})`, [lock]);
  else if (
    !(await session.first(`select 1 where pg_try_advisory_xact_lock(${LOCK_KEY})`, [lock]))
  ) {
    throw lockHeldError();
  }
}
