import { Module } from '@nestjs/common';
import { WebhookDispatcher } from './webhook-dispatcher';
import { WebhookSender } from './webhook-sender';
import { WebhookService } from './webhook.service';

/** Keeps the webhooks. Only a server starts the dispatcher, which delivers to them. */
@Module({
  providers: [WebhookService, WebhookSender, WebhookDispatcher],
  exports: [WebhookService, WebhookDispatcher],
})
export class WebhooksModule {}
