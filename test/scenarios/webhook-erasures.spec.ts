import { WebhookService } from '@whocould/webhooks';
import { DeliveryError } from '../../libs/webhooks/src/webhook-sender';
import { erase } from '../support/erasure';
import { finance } from '../support/events';
import { embeddedSettings, openLedger } from '../support/ledger';
import { deliverRound, RECEIVER_HOST, receiveWith } from '../support/webhooks';

test('each erasure has a notice with an id of its own, though the cursor has not moved between them', async () => {
  let now = Date.now();
  const settings = { ...embeddedSettings(), webhookHosts: [RECEIVER_HOST] };
  const ledger = await openLedger(settings, { mayBlock: true, clock: () => now });
  const tenant = await ledger.tenantWith(finance());
  await ledger.app
    .get(WebhookService)
    .create(tenant.name, { url: `http://${RECEIVER_HOST}/` }, 'admin');
  const notices = [];
  receiveWith(tenant, ({ event }) => {
    if (event.type !== 'feed.restarted') throw new DeliveryError('the reply was lost');
    notices.push(event.id);
  });
  const retry = () => ((now += 60_000), deliverRound(tenant));

  await erase(tenant, 'cleo');
  await retry();
  await retry();
  await erase(tenant, 'ada');
  await retry();
  const [first, repeat, second] = notices;
  expect(notices).toHaveLength(3);
  expect(repeat).toBe(first);
  expect(second).not.toBe(first);
});
