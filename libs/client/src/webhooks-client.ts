import { type Connection, type RequestOptions, segment } from './connection';
import type { Schemas } from './types';

/** The webhooks of one tenant. */
export class WebhooksClient {
  constructor(
    private readonly connection: Connection,
    private readonly path: string,
  ) {}

  /** The signing secret is shown only in this answer. */
  create(
    webhook: Schemas['NewWebhook'],
    options?: RequestOptions,
  ): Promise<Schemas['CreatedWebhook']> {
    return this.connection.post(this.path, {}, JSON.stringify(webhook), options);
  }

  list(options?: RequestOptions): Promise<Schemas['Webhooks']> {
    return this.connection.get(this.path, {}, options);
  }

  async test(id: string, options?: RequestOptions): Promise<Schemas['WebhookTest']> {
    return this.connection.post(`${this.path}/${segment(id)}/test`, {}, undefined, options);
  }

  async delete(id: string, options?: RequestOptions): Promise<Schemas['Webhook']> {
    return this.connection.delete(`${this.path}/${segment(id)}`, options);
  }
}
