import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { messageOf } from '@whocould/domain';
import { WebhookDispatcher } from '@whocould/webhooks';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';
import { MetricsService } from '../operations/metrics.service';

/** Delivers to webhooks while the server runs. */
@Injectable()
export class WebhookRunnerService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;

  constructor(
    private readonly dispatcher: WebhookDispatcher,
    private readonly metrics: MetricsService,
    @InjectLogger() private readonly logger: Logger,
  ) {
    metrics.registerGauge(
      'webhooks_failing',
      'Webhooks whose last attempt failed',
      () => dispatcher.totals.failing,
    );
    metrics.registerGauge(
      'webhook_backlog_changes',
      'Changes that webhooks are behind',
      () => dispatcher.totals.backlog,
    );
  }

  onApplicationBootstrap(): void {
    const { webhookAttempts } = this.metrics;
    this.running = this.dispatcher.run(
      {
        delivered: () => webhookAttempts.labels('delivered').inc(),
        failed: (webhook, error) => {
          webhookAttempts.labels('failed').inc();
          this.logger.warn(
            { webhook, cause: messageOf(error) },
            'a webhook failed, and will be tried again',
          );
        },
      },
      this.stopping.signal,
    );
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }
}
