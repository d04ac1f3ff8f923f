import { WebhookDispatcher } from '@whocould/webhooks';
import { FORMATS } from '../../libs/webhooks/src/formats';
import { optionsOf } from '../../libs/webhooks/src/webhook-options';
import { WebhookSender } from '../../libs/webhooks/src/webhook-sender';

/** Nothing connects to it, since `receiveWith` hands the messages over in memory. */
export const RECEIVER_HOST = '127.0.0.1';

/** Gives an instance's messages to a function, each once it has been put into its webhook's format. */
export function receiveWith({ app }, receive) {
  app.get(WebhookSender).send = async (webhook, message) => {
    FORMATS[optionsOf(webhook).format](message);
    await receive(message);
  };
}

/** One round of what a server does every quarter of a second. Returns the errors that it would log. */
export async function deliverRound({ app }) {
  const errors = [];
  const observer = { delivered: () => undefined, failed: (_id, error) => errors.push(error) };
  const dispatcher = app.get(WebhookDispatcher);
  await dispatcher.poll(observer, new AbortController().signal);
  await Promise.all(dispatcher.running.values());
  return errors;
}
