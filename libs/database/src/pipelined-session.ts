import type { Connection, Session } from './database';
import type { Dialect } from './dialect';

const MAX_WRITES_UNDER_WAY = 128;

/** A transaction whose writes are sent without waiting for each. */
export class PipelinedSession implements Session {
  private readonly underWay: Promise<void>[] = [];
  private failure: { error: unknown } | undefined;

  constructor(
    readonly dialect: Dialect,
    private readonly connection: Connection,
  ) {}

  all(sql: string, values: unknown[]): Promise<unknown[]> {
    return this.blamingTheFirst(this.connection.all(sql, values));
  }

  first(sql: string, values: unknown[]): Promise<unknown> {
    return this.blamingTheFirst(this.connection.first(sql, values));
  }

  async run(sql: string, values: unknown[]): Promise<void> {
    const note = (error: unknown): void => void (this.failure ??= { error });
    this.underWay.push(this.connection.run(sql, values).then(() => undefined, note));
    if (this.underWay.length > MAX_WRITES_UNDER_WAY) await this.underWay.shift();
    this.assertSound();
  }

  async commit(): Promise<void> {
    // PostgreSQL answers a commit after a failure with a quiet rollback. SQLite's writer refuses it.
    if (this.dialect.name === 'postgres') await Promise.all(this.underWay);
    this.assertSound();
    await this.blamingTheFirst(this.connection.run('commit', []));
  }

  private async blamingTheFirst<T>(read: Promise<T>): Promise<T> {
    try {
      return await read;
    } catch (error) {
      await Promise.all(this.underWay);
      this.assertSound();
      throw error;
    }
  }

  private assertSound(): void {
    if (this.failure) throw this.failure.error;
  }
}
