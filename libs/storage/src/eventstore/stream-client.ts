import { setTimeout as sleep } from 'node:timers/promises';
import {
  BACKWARDS,
  END,
  EventStoreDBClient,
  jsonEvent,
  type JSONType,
  MaxAppendSizeExceededError,
  NO_STREAM,
  NotLeaderError,
  type ReadStreamOptions,
  StreamDeletedError,
  StreamNotFoundError,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { LedgerError, messageOf, quote } from '@whocould/domain';

const DEFAULT_TIMEOUT_MS = 10_000;
const ATTEMPTS = 3;
const RETRY_PAUSE_MS = 200;
/** A follower may lag, and a log that seems to have lost its end is taken to be damaged. */
const ON_LEADER = { requiresLeader: true };

export interface NewStreamEvent {
  /** A UUID. */
  readonly id: string;
  readonly type: string;
  readonly data: object;
  readonly metadata?: object;
}

export interface RecordedStreamEvent {
  readonly revision: number;
  readonly data: unknown;
  readonly metadata: unknown;
}

/** A stream that was deleted for good. The server refuses every call about it. */
export class DeletedStreamError extends LedgerError {
  constructor(stream: string) {
    super('store-unavailable', `The stream ${quote(stream)} was deleted, so its events are lost.`);
  }
}

/** The client's members that its types hide. */
interface ClientInternals {
  supports: () => Promise<boolean>;
  getChannel: () => Promise<{ close(): void }>;
}

/**
 * The only code that uses the EventStoreDB client. That client is superseded by `@kurrent/kurrentdb-client`,
 * which needs a native addon.
 */
export class StreamClient {
  private client: EventStoreDBClient | undefined;
  private readonly description: string;
  private readonly timeoutMs: number;

  constructor(private readonly url: string) {
    this.description = `EventStoreDB at ${/([^@/?]*)\/?(\?.*)?$/.exec(url.replace(/^.*@/, ''))?.[1] ?? ''}`;
    this.timeoutMs = Number(/[?&]defaultDeadline=(\d+)/i.exec(url)?.[1] ?? DEFAULT_TIMEOUT_MS);
  }

  /**
   * Appends if the stream has exactly `length` events, or else returns false. After an error the write may
   * have happened, but a retry is safe: the server treats an identical append as already done.
   */
  append(stream: string, length: number, events: readonly NewStreamEvent[]): Promise<boolean> {
    const proposed = events.map((event) =>
      jsonEvent({ ...event, data: event.data as JSONType, metadata: event.metadata as JSONType }),
    );
    const expectedRevision = length === 0 ? NO_STREAM : BigInt(length - 1);
    return this.withRetries(async (client) => {
      try {
        return (await client.appendToStream(stream, proposed, { expectedRevision, ...ON_LEADER }))
          .success;
      } catch (error) {
        if (error instanceof WrongExpectedVersionError) return false;
        if (!(error instanceof MaxAppendSizeExceededError)) throw error;
        throw new LedgerError(
          'too-large',
          `${this.description} takes at most ${error.maxAppendSize} bytes in one append.`,
        );
      }
    });
  }

  read(stream: string, fromRevision: number, maxCount: number): Promise<RecordedStreamEvent[]> {
    return this.readAll(stream, { fromRevision: BigInt(fromRevision), maxCount });
  }

  async last(stream: string): Promise<RecordedStreamEvent | undefined> {
    return (
      await this.readAll(stream, { fromRevision: END, direction: BACKWARDS, maxCount: 1 })
    )[0];
  }

  async length(stream: string): Promise<number> {
    return ((await this.last(stream))?.revision ?? -1) + 1;
  }

  close(): void {
    if (this.client) this.discard(this.client);
  }

  private readAll(stream: string, options: ReadStreamOptions): Promise<RecordedStreamEvent[]> {
    return this.withRetries(async (client) => {
      const found: RecordedStreamEvent[] = [];
      try {
        for await (const { event } of client.readStream(stream, { ...options, ...ON_LEADER })) {
          if (event)
            found.push({
              revision: Number(event.revision),
              data: event.data,
              metadata: event.metadata,
            });
        }
      } catch (error) {
        if (!(error instanceof StreamNotFoundError)) throw error;
      }
      // Discarding a client cancels its reads, which then end as if they were complete.
      if (client !== this.client) throw new Error('the connection was replaced');
      return found;
    });
  }

  /** The client puts no deadline on reads, so each attempt has a timer and, after a failure, a new client. */
  private async withRetries<T>(call: (client: EventStoreDBClient) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const client = (this.client ??= this.connect());
      let timer: NodeJS.Timeout | undefined;
      const timeout = new Promise<never>((_, reject) => {
        timer = setTimeout(
          () => reject(new Error(`no answer in ${this.timeoutMs} ms`)),
          this.timeoutMs,
        );
      });
      try {
        return await Promise.race([call(client), timeout]);
      } catch (error) {
        if (error instanceof LedgerError) throw error;
        if (error instanceof StreamDeletedError) throw new DeletedStreamError(error.streamName);
        // The client turns to the leader that the refusal names. A new one would ask the follower again.
        if (!(error instanceof NotLeaderError)) this.discard(client);
        if (attempt === ATTEMPTS) {
          throw new LedgerError(
            'store-unavailable',
            `Cannot use ${this.description}: ${messageOf(error)}.`,
          );
        }
      } finally {
        clearTimeout(timer);
      }
      await sleep(RETRY_PAUSE_MS * attempt);
    }
  }

  private connect(): EventStoreDBClient {
    let client: EventStoreDBClient;
    try {
      client = EventStoreDBClient.connectionString(this.url);
    } catch {
      // The client's own message quotes the URL, with its password.
      throw new LedgerError(
        'invalid-settings',
        'The EventStoreDB URL is not a connection string, or names a file that is not there.',
      );
    }
    // Batch appends ignore deadlines and share pending calls between all clients, so one client's failure
    // breaks the others. Reporting the feature as unsupported selects the plain append.
    (client as unknown as ClientInternals).supports = () => Promise.resolve(false);
    return client;
  }

  private discard(client: EventStoreDBClient): void {
    if (this.client !== client) return;
    this.client = undefined;
    const closed = client.dispose().then(() => (client as unknown as ClientInternals).getChannel());
    closed.then(
      (channel) => channel.close(),
      () => undefined,
    );
  }
}
