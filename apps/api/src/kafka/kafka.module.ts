import { Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import type { EventCatalog } from '@whocould/events';
import { MessageIngestor, Quarantine } from '@whocould/ingest';
import { KafkaBridge } from '@whocould/kafka';
import { ViewWatch } from '@whocould/projection';
import { Questions } from '@whocould/queries';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { Metrics } from '../operations/metrics';
import { Readiness } from '../operations/readiness';

/** Consumes the families' topics, and publishes the change feed. Loaded only where brokers are set. */
@Module({})
export class KafkaModule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly bridge: KafkaBridge;

  constructor(
    @InjectSettings() settings: Settings,
    @InjectLogger() logger: Logger,
    store: Store,
    { families }: EventCatalog,
    messages: MessageIngestor,
    quarantine: Quarantine,
    questions: Questions,
    watch: ViewWatch,
    metrics: Metrics,
    readiness: Readiness,
  ) {
    const observer = { log: logger, count: metrics.countKafka.bind(metrics) };
    this.bridge = new KafkaBridge(
      settings,
      { store, questions, messages, quarantine, families },
      observer,
    );
    const { consumer, publisher } = this.bridge;
    watch.onAdvance(() => publisher.wake());
    readiness.add('Kafka consumer', () => consumer.trouble);
    readiness.add('Kafka publisher', () => publisher.trouble);
    metrics.gauge(
      'kafka_unpublished_changes',
      'Changes that are yet to be sent to Kafka',
      () => publisher.backlog,
    );
  }

  onApplicationBootstrap(): void {
    this.bridge.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.bridge.stop();
  }
}
