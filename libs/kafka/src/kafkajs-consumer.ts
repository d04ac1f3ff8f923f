import { once } from 'node:events';
import { chunksOf, messageOf } from '@whocould/domain';
import type { Consumer, EachBatchPayload, Kafka, KafkaMessage } from 'kafkajs';
import { RETRY } from './kafkajs-client';
import { backOff } from './pause';
import type { KafkaBatchHandler, IncomingKafkaMessage, KafkaObserver } from './ports';

const MESSAGES_PER_COMMIT = 1000;
const HEARTBEAT_MS = 2000;
const SESSION_MS = 15_000;

export interface KafkaSubscription {
  readonly group: string;
  readonly topics: readonly string[];
  /** Runs before each attempt to join the group. */
  readonly prepare: () => Promise<void>;
  readonly handle: KafkaBatchHandler;
}

/** A consumer-group member that commits only handled messages, and restarts after any crash. */
export class KafkajsConsumer {
  /** Why it is not consuming, or undefined while it is. */
  trouble: string | undefined = 'it has not joined its group yet';

  constructor(
    private readonly kafka: Kafka,
    private readonly subscription: KafkaSubscription,
    private readonly observer: KafkaObserver,
  ) {}

  /** kafkajs restarts itself only after some errors, so all restarting is done here. */
  async run(stop: AbortSignal): Promise<void> {
    for (let failures = 0; !stop.aborted;) {
      const consumer = this.kafka.consumer({
        groupId: this.subscription.group,
        heartbeatInterval: HEARTBEAT_MS,
        sessionTimeout: SESSION_MS,
        maxWaitTimeInMs: 500,
        allowAutoTopicCreation: false,
        retry: { ...RETRY, restartOnFailure: () => Promise.resolve(false) },
      });
      consumer.on(consumer.events.FETCH, () => {
        this.trouble = undefined;
        failures = 0;
      });
      try {
        await this.consume(consumer, stop);
      } catch (error) {
        this.trouble = 'it cannot consume; the log has the cause';
        this.observer.count('consumer-crashed');
        this.observer.log.error(
          { cause: messageOf(error) },
          'the Kafka consumer stopped, and will start again',
        );
      }
      await consumer.disconnect().catch(() => undefined);
      await backOff(failures++, stop);
    }
  }

  private async consume(consumer: Consumer, stop: AbortSignal): Promise<void> {
    const crash = new AbortController();
    consumer.on(consumer.events.CRASH, ({ payload }) => crash.abort(payload.error));
    const ended = AbortSignal.any([stop, crash.signal]);
    await this.subscription.prepare();
    await consumer.connect();
    // From the beginning, also when the committed offset has been deleted.
    await consumer.subscribe({ topics: [...this.subscription.topics], fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      eachBatch: (payload) => this.handleBatch(consumer, payload, ended),
    });
    if (!ended.aborted) await once(ended, 'abort');
    crash.signal.throwIfAborted();
  }

  private async handleBatch(
    consumer: Consumer,
    payload: EachBatchPayload,
    ended: AbortSignal,
  ): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    // kafkajs sends no heartbeat while a handler runs. One that fails means a rebalance.
    const rebalance = new AbortController();
    const sendHeartbeat = (): void =>
      void payload.heartbeat().catch((error: unknown) => rebalance.abort(error));
    const heartbeats = setInterval(sendHeartbeat, HEARTBEAT_MS / 2);
    const ownsPartition = (): boolean =>
      !ended.aborted && !rebalance.signal.aborted && payload.isRunning() && !payload.isStale();
    try {
      for (const chunk of chunksOf(messages, MESSAGES_PER_COMMIT)) {
        const incoming = chunk.map((message) => toIncomingMessage(topic, partition, message));
        if (!(await this.handleWithRetry(ownsPartition, incoming, ended))) break;
        // A batch can end in a transaction's marker, which is no message but has an offset.
        const last =
          chunk.at(-1) === messages.at(-1)
            ? payload.batch.lastOffset()
            : (chunk.at(-1)?.offset ?? '');
        payload.resolveOffset(last);
        await consumer.commitOffsets([{ topic, partition, offset: String(BigInt(last) + 1n) }]);
        this.observer.count('consumed', chunk.length);
      }
      rebalance.signal.throwIfAborted();
    } finally {
      clearInterval(heartbeats);
    }
  }

  /** Retries for as long as this consumer owns the partition, so that an outage never skips a message. */
  private async handleWithRetry(
    ownsPartition: () => boolean,
    messages: readonly IncomingKafkaMessage[],
    ended: AbortSignal,
  ): Promise<boolean> {
    for (let failures = 0; ownsPartition(); failures++) {
      try {
        await this.subscription.handle(messages);
        return true;
      } catch (error) {
        this.trouble = 'it cannot store what it reads; the log has the cause';
        this.observer.log.error(
          { cause: messageOf(error) },
          'messages could not be stored, and will be tried again',
        );
        await backOff(failures, ended);
      }
    }
    return false;
  }
}

function toIncomingMessage(
  topic: string,
  partition: number,
  { offset, key, value, headers = {} }: KafkaMessage,
): IncomingKafkaMessage {
  // Of a repeated header, the last counts, as in Kafka's own client.
  const lastValues = Object.entries(headers).flatMap(([name, given]) => {
    const last = [given].flat().at(-1);
    return last ? [[name, Buffer.from(last)] as const] : [];
  });
  return { topic, partition, offset, key, value, headers: new Map(lastValues) };
}
