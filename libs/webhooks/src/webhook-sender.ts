import { Injectable } from '@nestjs/common';
import { InjectSettings, type Settings } from '@whocould/config';
import type { WebhookRecord } from '@whocould/storage';
import { findAddressError } from './allowed-hosts';
import { FORMATS } from './formats';
import type { WebhookMessage } from './messages';
import { optionsOf } from './webhook-options';

/** Its message is safe to show and to log: it quotes neither the address's path nor the reply. */
export class DeliveryError extends Error {
  constructor(
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

/** Signs one message as Standard Webhooks say, and posts it. */
@Injectable()
export class WebhookSender {
  constructor(
    @InjectSettings()
    private readonly settings: Pick<Settings, 'webhookHosts' | 'webhookTimeoutMs'>,
  ) {}

  /** Resolves once the receiver has answered 2xx, and throws `DeliveryError` otherwise. */
  async send(webhook: WebhookRecord, message: WebhookMessage, stop?: AbortSignal): Promise<void> {
    const { webhookHosts, webhookTimeoutMs } = this.settings;
    // The setting may have changed since the webhook was made.
    const fault = findAddressError(webhook.url, webhookHosts);
    if (fault) throw new DeliveryError(`its address ${fault}`);

    const { Webhook } = await import('standardwebhooks');
    const { mediaType, content } = FORMATS[optionsOf(webhook).format](message);
    const body = JSON.stringify(content);
    const { id } = message.event;
    const now = new Date();
    const timeout = AbortSignal.timeout(webhookTimeoutMs);
    const response = await fetch(webhook.url, {
      method: 'POST',
      body,
      headers: {
        'content-type': `${mediaType}; charset=utf-8`,
        'user-agent': 'whocould',
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
        'webhook-signature': new Webhook(webhook.secret).sign(id, now, body),
      },
      redirect: 'manual',
      signal: stop ? AbortSignal.any([stop, timeout]) : timeout,
    }).catch((error: unknown) => {
      if (timeout.aborted) throw new DeliveryError(`no answer came in ${webhookTimeoutMs} ms`);
      const { code = 'no reason given' } = ((error as Error).cause ?? {}) as { code?: string };
      throw new DeliveryError(`the connection failed (${code})`);
    });
    // Only the status matters, so a reply of any size costs nothing.
    await response.body?.cancel().catch(() => undefined);
    if (response.ok) return;
    const { status, headers } = response;
    const note = status >= 300 && status < 400 ? ', and redirects are not followed' : '';
    throw new DeliveryError(
      `the receiver answered ${status}${note}`,
      1000 * (Number(headers.get('retry-after')) || 0),
    );
  }
}
