export * from './create-webhook.dto';
export * from './webhook-dispatcher';
export * from './webhook.response';
export * from './webhook.service';
export * from './webhooks.module';
