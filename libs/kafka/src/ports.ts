// What the rest of this library needs of a Kafka client. Only `kafkajs-*.ts` know which one it is.

export interface Incoming {
  readonly topic: string;
  readonly partition: number;
  /** A string, since offsets outgrow numbers. */
  readonly offset: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: ReadonlyMap<string, Buffer>;
}

export interface Outgoing {
  readonly key: string | Buffer;
  readonly value: string | Buffer | null;
  readonly headers: Record<string, string | Buffer>;
  readonly partition?: number;
}

export interface Sender {
  /** In order, and acknowledged by all replicas on return. */
  send(topic: string, messages: readonly Outgoing[]): Promise<void>;
  partitionsOf(topic: string): Promise<number[]>;
}

/** Returns once the messages are dealt with for good. After a failure it gets them again. */
export type Handler = (messages: readonly Incoming[]) => Promise<void>;

export interface Log {
  debug(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

export type Occurrence =
  'consumed' | 'dead-lettered' | 'published' | 'consumer-crashed' | 'retention-gap';

export interface Observer {
  readonly log: Log;
  count(occurrence: Occurrence, times?: number): void;
}
