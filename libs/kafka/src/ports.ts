// What the rest of this library needs of a Kafka client. Only `kafkajs-*.ts` know which one it is.

export interface IncomingKafkaMessage {
  readonly topic: string;
  readonly partition: number;
  /** A string, because offsets can exceed the safe integer range. */
  readonly offset: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers: ReadonlyMap<string, Buffer>;
}

export interface OutgoingKafkaMessage {
  readonly key: string | Buffer;
  readonly value: string | Buffer | null;
  readonly headers: Record<string, string | Buffer>;
  readonly partition?: number;
}

export interface KafkaSender {
  /** In order, and acknowledged by all replicas on return. */
  send(topic: string, messages: readonly OutgoingKafkaMessage[]): Promise<void>;
  partitionsOf(topic: string): Promise<number[]>;
}

/** Resolves once the messages are durably handled. If it throws, it is called with them again. */
export type KafkaBatchHandler = (messages: readonly IncomingKafkaMessage[]) => Promise<void>;

export interface KafkaLogger {
  debug(details: object, message: string): void;
  warn(details: object, message: string): void;
  error(details: object, message: string): void;
}

export type KafkaCounter =
  'consumed' | 'tombstone' | 'dead-lettered' | 'published' | 'consumer-crashed' | 'retention-gap';

export interface KafkaObserver {
  readonly log: KafkaLogger;
  count(counter: KafkaCounter, times?: number): void;
}
