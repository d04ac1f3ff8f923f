import { Injectable } from '@nestjs/common';
import type { KafkaCounter } from '@whocould/kafka';
import type { AppendReceipt } from '@whocould/storage';
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const DURATION_BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

/** No metric has a tenant as a label: their number is unbounded, and their names are confidential. */
@Injectable()
export class MetricsService {
  readonly registry = new Registry();
  readonly streamedChanges = this.createCounter(
    'streamed_changes_total',
    'Changes written to streams',
  );
  readonly webhookAttempts = this.createCounter(
    'webhook_attempts_total',
    'Attempts to deliver to a webhook',
    'outcome',
  );
  private readonly events = this.createCounter(
    'events_total',
    'Events offered to the log',
    'outcome',
  );
  private readonly kafka = this.createCounter(
    'kafka_total',
    'Kafka messages and incidents',
    'occurrence',
  );

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // Prometheus keeps the suffix for counters. The gauges without it give the same figures by type.
    for (const kind of ['handles', 'requests', 'resources'])
      this.registry.removeSingleMetric(`nodejs_active_${kind}_total`);
  }

  countAppend({ accepted, duplicates }: AppendReceipt): void {
    this.events.labels('accepted').inc(accepted);
    this.events.labels('duplicate').inc(duplicates);
  }

  countKafka(occurrence: KafkaCounter, times = 1): void {
    this.kafka.labels(occurrence).inc(times);
  }

  /** Registers a gauge that is read at each scrape. A failed read gives NaN, so other metrics still arrive. */
  registerGauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      name: `whocould_${name}`,
      help,
      registers: [this.registry],
      async collect() {
        this.set(await Promise.resolve(read()).catch(() => NaN));
      },
    });
  }

  timeRequests(fastify: FastifyInstance): void {
    const durations = new Histogram({
      name: 'whocould_http_request_seconds',
      help: 'Time to answer, by route and status',
      labelNames: ['route', 'status'],
      buckets: DURATION_BUCKETS,
      registers: [this.registry],
    });
    fastify.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
      const route = routeOptions.url === undefined ? 'none' : `${method} ${routeOptions.url}`;
      durations.observe({ route, status: statusCode }, elapsedTime / 1000);
      done();
    });
  }

  private createCounter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({
      name: `whocould_${name}`,
      help,
      labelNames,
      registers: [this.registry],
    });
  }
}
