import { getOrAdd } from '@whocould/domain';
import type { Database, Session, TransactionWork, WriteOptions } from '../database';
import { POSTGRES } from '../dialect';
import { PipelinedSession } from '../pipelined-session';
import { lockHeldError, Pool } from '../pool';
import { PostgresConnection } from './postgres-connection';

/** The most connections for each purpose. With no readers, reading shares the writers' connections. */
export interface PoolSizes {
  readonly readers: number;
  readonly writers: number;
}

/** Ledgers in different schemas of one database do not share locks. */
const LOCK_KEY = `hashtextextended(coalesce(current_schema(), '') || ' ' || $1, 0)`;

/** Writers are serialized by advisory locks, which the server frees when their holder dies. */
export class PostgresDatabase implements Database {
  readonly description: string;
  readonly hasOneWriter = false;
  private readonly readers: Pool<PostgresConnection>;
  private readonly writers: Pool<PostgresConnection>;
  /** Writers of one lock queue here, so that a busy tenant takes one connection and not all. */
  private readonly lockQueues = new Map<string, Pool<true>>();

  constructor(
    private readonly url: string,
    { readers, writers }: PoolSizes,
  ) {
    this.writers = new Pool(writers, () => this.newConnection());
    this.readers = readers === 0 ? this.writers : new Pool(readers, () => this.newConnection());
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

  /** Old row versions go when the server vacuums, which is the operator's to arrange. */
  purge(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    for (const pool of new Set([this.readers, this.writers])) {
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
  try {
    await connection.begin(begin);
    const session = new PipelinedSession(POSTGRES, connection);
    const result = await work(session);
    await session.commit();
    return result;
  } catch (error) {
    await connection.rollBack();
    throw error;
  } finally {
    connection.release();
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
