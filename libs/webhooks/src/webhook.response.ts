import { type Static, Type } from '@sinclair/typebox';
import { COUNT, NULLABLE_TEXT, NULLABLE_TIME, oneOf, TEXT, TIME } from '@whocould/queries';
import { DIRECTIONS, WEBHOOK_FORMATS } from './create-webhook.dto';

const OPTIONS = Type.Partial(
  Type.Object({
    name: TEXT,
    format: oneOf(WEBHOOK_FORMATS),
    user: TEXT,
    space: TEXT,
    action: TEXT,
    direction: oneOf(DIRECTIONS),
    privileged: Type.Boolean({
      description: 'True for only privileged roles, false for only others',
    }),
    correction: Type.Boolean({
      description: 'True for only corrections of the past, false for none',
    }),
    whenDue: Type.Boolean({
      description: 'Also send end dates and scheduled changes as they take effect',
    }),
  }),
).properties;

const WEBHOOK = Type.Object({
  id: TEXT,
  origin: Type.String({
    description: 'The rest of the address is not shown, since it may be a secret',
  }),
  ...OPTIONS,
  createdAt: TIME,
  createdBy: TEXT,
  status: oneOf(['ok', 'failing']),
  backlog: Type.Integer({
    description: 'Changes of the feed that are yet to be sent or passed over',
  }),
  deliveredAt: NULLABLE_TIME,
  failures: COUNT,
  failingSince: NULLABLE_TIME,
  lastError: NULLABLE_TEXT,
});

export const WEBHOOK_SCHEMAS = {
  NewWebhook: Type.Object({ url: TEXT, ...OPTIONS }),
  Webhook: WEBHOOK,
  CreatedWebhook: Type.Object({
    ...WEBHOOK.properties,
    secret: Type.String({ description: 'Signs each message. It is shown only in this answer' }),
  }),
  Webhooks: Type.Object({
    items: Type.Array(WEBHOOK),
    hosts: Type.Array(TEXT, { description: 'The hosts that webhooks may be sent to' }),
  }),
  WebhookTest: Type.Object({ delivered: Type.Boolean(), error: NULLABLE_TEXT }),
};

export type WebhookDetails = Static<typeof WEBHOOK>;
export type CreatedWebhook = Static<typeof WEBHOOK_SCHEMAS.CreatedWebhook>;
export type WebhookList = Static<typeof WEBHOOK_SCHEMAS.Webhooks>;
export type WebhookTestResult = Static<typeof WEBHOOK_SCHEMAS.WebhookTest>;
