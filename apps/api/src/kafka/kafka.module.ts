import { Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { EventCatalog } from '@whocould/events';
import { MessageIngestService, QuarantineService } from '@whocould/ingest';
import { KafkaBridge } from '@whocould/kafka';
import { ViewWatcherService } from '@whocould/projection';
import { QuestionsService } from '@whocould/queries';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { MetricsService } from '../operations/metrics.service';
import { ReadinessService } from '../operations/readiness.service';

/** Consumes the event topics, and publishes the change feed. Loaded only if brokers are configured. */
@Module({})
export class KafkaModule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly bridge: KafkaBridge;

  constructor(
    @InjectSettings() settings: Settings,
    @InjectLogger() logger: Logger,
    store: Store,
    { families }: EventCatalog,
    messages: MessageIngestService,
    quarantine: QuarantineService,
    questions: QuestionsService,
    watch: ViewWatcherService,
    metrics: MetricsService,
    readiness: ReadinessService,
  ) {
    const observer = { log: logger, count: metrics.countKafka.bind(metrics) };
    this.bridge = new KafkaBridge(
      settings,
      { store, questions, messages, quarantine, families },
      observer,
    );
    const { consumer, publisher } = this.bridge;
    watch.onAdvance(() => publisher.wake());
    readiness.addProbe('Kafka consumer', () => consumer.trouble);
    readiness.addProbe('Kafka publisher', () => publisher.trouble);
    metrics.registerGauge(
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
