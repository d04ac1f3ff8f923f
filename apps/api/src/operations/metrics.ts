import { Injectable } from '@nestjs/common';
import type { Occurrence } from '@whocould/kafka';
import type { Receipt } from '@whocould/storage';
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

/** No metric has a tenant as a label: their number is unbounded, and their names are confidential. */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  readonly streamedChanges = this.counter('streamed_changes_total', 'Changes written to streams');
  private readonly events = this.counter('events_total', 'Events offered to the log', 'outcome');
  private readonly kafka = this.counter(
    'kafka_total',
    'Kafka messages and incidents',
    'occurrence',
  );

  constructor() {
    collectDefaultMetrics({ register: this.registry });
  }

  countAppend({ accepted, duplicates }: Receipt): void {
    this.events.labels('accepted').inc(accepted);
    this.events.labels('duplicate').inc(duplicates);
  }

  countKafka(occurrence: Occurrence, times = 1): void {
    this.kafka.labels(occurrence).inc(times);
  }

  /** Read at each scrape. While the store is away it is NaN, so that the other metrics still arrive. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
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
      buckets: SECONDS,
      registers: [this.registry],
    });
    fastify.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
      const route = routeOptions.url === undefined ? 'none' : `${method} ${routeOptions.url}`;
      durations.observe({ route, status: statusCode }, elapsedTime / 1000);
      done();
    });
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({
      name: `whocould_${name}`,
      help,
      labelNames,
      registers: [this.registry],
    });
  }
}
