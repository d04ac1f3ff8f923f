import type { Settings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import type { EventFamily } from '@whocould/events';
import type { MessageIngestService, QuarantineService } from '@whocould/ingest';
import type { QuestionsService } from '@whocould/queries';
import type { Store } from '@whocould/storage';
import { ChangePublisher } from './change-publisher';
import { KafkaEventHandler } from './kafka-event-handler';
import { createClient, ensureTopics } from './kafkajs-client';
import { KafkajsConsumer } from './kafkajs-consumer';
import { KafkajsSender } from './kafkajs-sender';
import type { KafkaObserver } from './ports';

export interface KafkaBridgeDependencies {
  readonly store: Store;
  readonly questions: QuestionsService;
  readonly messages: MessageIngestService;
  readonly quarantine: QuarantineService;
  readonly families: readonly EventFamily[];
}

/** Consumes events from Kafka and publishes changes to it. It starts without a broker, and keeps trying. */
export class KafkaBridge {
  readonly consumer: KafkajsConsumer;
  readonly publisher: ChangePublisher;
  private readonly sender: KafkajsSender;
  private readonly stopping = new AbortController();
  private running: Promise<unknown> | undefined;

  constructor(settings: Settings, ledger: KafkaBridgeDependencies, observer: KafkaObserver) {
    const topics = settings.kafkaTopics ?? ledger.families.map(({ topic }) => topic);
    const written = [settings.kafkaChangesTopic, settings.kafkaDeadLetterTopic];
    if (new Set([...topics, ...written]).size < topics.length + written.length) {
      const message =
        'The Kafka topics that are read, the changes topic and the dead-letter topic must all differ.';
      throw new LedgerError('invalid-settings', message);
    }
    const kafka = createClient(settings, observer);
    this.sender = new KafkajsSender(kafka, settings.kafkaCompression);
    const handler = new KafkaEventHandler(settings, ledger, this.sender, observer);
    const subscription = {
      group: settings.kafkaGroup,
      topics,
      prepare: () => ensureTopics(kafka, [...topics, ...written], settings),
      handle: handler.handle.bind(handler),
    };
    this.consumer = new KafkajsConsumer(kafka, subscription, observer);
    this.publisher = new ChangePublisher(settings.kafkaChangesTopic, ledger, this.sender, observer);
  }

  start(): void {
    const { signal } = this.stopping;
    this.running = Promise.all([this.consumer.run(signal), this.publisher.run(signal)]);
  }

  /** Finishes the work in progress, and leaves the group so that its partitions are reassigned at once. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await this.sender.close();
  }
}
