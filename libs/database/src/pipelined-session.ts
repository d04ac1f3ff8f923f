import type { Connection, Session } from './database';
import type { Dialect } from './dialect';

const MAX_WRITES_IN_FLIGHT = 128;

/** A transaction whose writes are sent without waiting for each. */
export class PipelinedSession implements Session {
  private readonly inFlight: Promise<void>[] = [];
  private failure: { error: unknown } | undefined;

  constructor(
    readonly dialect: Dialect,
    private readonly connection: Connection,
  ) {}

  all(sql: string, values: unknown[]): Promise<unknown[]> {
    return this.withFirstFailure(this.connection.all(sql, values));
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    return this.withFirstFailure(this.connection.first(sql, values));
  }

  async run(sql: string, values: unknown[]): Promise<void> {
    const recordFailure = (error: unknown): void => void (this.failure ??= { error });
    this.inFlight.push(this.connection.run(sql, values).then(() => undefined, recordFailure));
    if (this.inFlight.length > MAX_WRITES_IN_FLIGHT) await this.inFlight.shift();
    this.throwIfFailed();
  }

  async commit(): Promise<void> {
    // PostgreSQL silently rolls back a commit after an error, so wait for the writes. SQLite's writer rejects it.
    if (this.dialect.name === 'postgres') await Promise.all(this.inFlight);
    this.throwIfFailed();
    await this.withFirstFailure(this.connection.run('commit', []));
  }

  private async withFirstFailure<T>(read: Promise<T>): Promise<T> {
    try {
      return await read;
    } catch (error) {
      await Promise.all(this.inFlight);
      this.throwIfFailed();
      throw error;
    }
  }

  private throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }
}
