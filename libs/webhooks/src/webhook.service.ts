import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import { assertTenantName, formatTime, invalidParameterError, LedgerError } from '@whocould/domain';
import { ProjectionRunner } from '@whocould/projection';
import { countBacklog, QuestionsService, TenantsService } from '@whocould/queries';
import { Store, type WebhookRecord } from '@whocould/storage';
import { findAddressError } from './allowed-hosts';
import type { CreateWebhookDto } from './create-webhook.dto';
import { testMessage } from './messages';
import { optionsOf, type WebhookOptions } from './webhook-options';
import { DeliveryError, WebhookSender } from './webhook-sender';
import type {
  CreatedWebhook,
  WebhookDetails,
  WebhookList,
  WebhookTestResult,
} from './webhook.response';

const MAX_PER_TENANT = 100;

/** Creates, lists, tests and deletes a tenant's webhooks. */
@Injectable()
export class WebhookService {
  constructor(
    private readonly store: Store,
    private readonly questions: QuestionsService,
    private readonly tenants: TenantsService,
    private readonly projection: ProjectionRunner,
    private readonly sender: WebhookSender,
    @InjectSettings() private readonly settings: Pick<Settings, 'webhookHosts'>,
  ) {}

  /** The webhook gets the changes of every event that is stored after this returns. */
  async create(
    tenant: string,
    { url, ...given }: CreateWebhookDto,
    createdBy: string,
  ): Promise<CreatedWebhook> {
    const fault = findAddressError(url, this.settings.webhookHosts);
    if (fault) throw invalidParameterError('url', fault);
    const set = Object.entries<unknown>(given).filter(
      ([, value]) => value !== null && value !== undefined,
    );
    const options: WebhookOptions = { format: 'cloudevents', ...Object.fromEntries(set) };
    const { user, space, action } = options;
    await this.tenants.requireHead(tenant);
    await this.projection.catchUp(tenant);
    // This also refuses a mistyped filter, which would otherwise stay silent for ever.
    const { cursor } = await this.questions.ask(tenant, 'changes', {
      user,
      space,
      action,
      after: 'now',
    });
    const record: WebhookRecord = {
      id: randomBytes(6).toString('hex'),
      name: tenant,
      url: new URL(url).href,
      secret: `whsec_${randomBytes(32).toString('base64')}`,
      options: JSON.stringify(options),
      createdAt: this.store.clock(),
      createdBy,
      cursor,
      scanned: 0,
      deliveredAt: null,
      failures: 0,
      failingSince: null,
      lastError: null,
      holder: null,
      heldUntil: 0,
    };
    if (await this.store.webhooks.add(record, MAX_PER_TENANT))
      return { ...toDetails(record, 0), secret: record.secret };
    throw new LedgerError('too-large', `A tenant may have ${MAX_PER_TENANT} webhooks.`);
  }

  async list(tenant: string): Promise<WebhookList> {
    await this.tenants.requireHead(tenant);
    const records = await this.store.webhooks.list(tenant);
    const feed = await this.store.views.read(tenant, (views) => Promise.resolve(views?.offset));
    return {
      items: records.map((record) =>
        toDetails(record, feed ? countBacklog(feed, record.cursor) : 0),
      ),
      hosts: this.settings.webhookHosts ?? [],
    };
  }

  /** Sends one message that reports no change. It leaves the webhook's cursor and status as they are. */
  async test(tenant: string, id: string): Promise<WebhookTestResult> {
    const webhook = await this.find(tenant, id);
    try {
      await this.sender.send(webhook, testMessage(tenant, id, randomUUID()));
      return { delivered: true, error: null };
    } catch (error) {
      if (error instanceof DeliveryError) return { delivered: false, error: error.message };
      throw error;
    }
  }

  async delete(tenant: string, id: string): Promise<WebhookDetails> {
    const webhook = await this.find(tenant, id);
    await this.store.webhooks.remove(id);
    return toDetails(webhook, 0);
  }

  private async find(tenant: string, id: string): Promise<WebhookRecord> {
    assertTenantName(tenant);
    const webhook = (await this.store.webhooks.list(tenant)).find((each) => each.id === id);
    if (webhook) return webhook;
    throw new LedgerError(
      'unknown-item',
      'This tenant has no webhook with that id. `whocould webhooks list` shows them.',
    );
  }
}

function toDetails(record: WebhookRecord, backlog: number): WebhookDetails {
  const { id, url, createdAt, createdBy, deliveredAt, failures, failingSince, lastError } = record;
  return {
    id,
    origin: new URL(url).origin,
    ...optionsOf(record),
    createdAt: formatTime(createdAt),
    createdBy,
    status: failingSince === null ? 'ok' : 'failing',
    backlog,
    deliveredAt: deliveredAt === null ? null : formatTime(deliveredAt),
    failures,
    failingSince: failingSince === null ? null : formatTime(failingSince),
    lastError,
  };
}
