import type { Dialect } from './dialect';

/** How long a writer waits for its turn, and how many may wait in one process. */
export const MAX_LOCK_WAIT_MS = 120_000;
export const MAX_WAITING = 10_000;

/** One transaction. It is the only way to reach the database. */
export interface Session {
  readonly dialect: Dialect;
  all(sql: string, values: unknown[]): Promise<unknown[]>;
  first(sql: string, values: unknown[]): Promise<unknown>;
  /**
   * May return before the statement has run, so that the caller and the database work in parallel. Statements
   * still run in order, and an error is thrown by a later call or by the commit.
   */
  run(sql: string, values: unknown[]): Promise<void>;
}

/** Runs statements in the order of the calls, whether or not the caller waits in between. */
export interface Connection {
  all(sql: string, values: unknown[]): Promise<unknown[]>;
  first(sql: string, values: unknown[]): Promise<unknown>;
  run(sql: string, values: unknown[]): Promise<unknown>;
}

export type TransactionWork<T> = (session: Session) => Promise<T>;

export interface WriteOptions {
  /** Fail with `store-busy` at once if another process holds the lock. */
  readonly failIfLocked?: boolean;
}

export interface Database {
  /** The database's location without credentials, for error messages. */
  readonly description: string;
  /** True if writers take turns whatever lock they name. */
  readonly hasOneWriter: boolean;
  /** Everything that the work reads comes from one snapshot. */
  read<T>(work: TransactionWork<T>): Promise<T>;
  /**
   * All or nothing, and durable on return. Writers that name the same lock take turns, in this
   * process and in any other.
   */
  write<T>(lock: string, work: TransactionWork<T>, options?: WriteOptions): Promise<T>;
  /** Clears what was deleted or overwritten out of the database's files, as far as a client can. */
  purge(): Promise<void>;
  close(): Promise<void>;
}
