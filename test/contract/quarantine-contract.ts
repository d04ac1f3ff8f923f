import { event, finance } from '../support/events';
import { failureOf } from '../support/ledger';
import { newTenant } from '../support/scratch';

export function describeQuarantine(getLedger) {
  test('refused messages hold up no others, and wait in the quarantine until they are dealt with', async () => {
    const { messages, quarantine, store } = getLedger();
    const tenant = newTenant();
    const [first, second, third] = finance().map((each) => ({ ...each, tenantid: tenant }));
    const homeless = event(1, 'user.created', { user: 'u' });
    const payloads = [
      first,
      { ...first, time: '2020-01-01T00:00:00Z' },
      second,
      { ...third, time: 'soon' },
      homeless,
      first,
    ];
    const delivered = [
      ...payloads.map((each) => Buffer.from(JSON.stringify(each))),
      Buffer.from([0xff, 0]),
    ].map((payload, offset) => ({ payload, origin: { topic: tenant, offset } }));
    for (const redelivery of [delivered, delivered])
      await quarantine.add((await messages.ingest(redelivery)).rejections);
    expect(await store.log.head(tenant)).toBe(2);

    const waiting = async () =>
      (await quarantine.list({ status: 'waiting' }, 99)).items.filter(
        ({ origin }) => origin.topic === tenant,
      );
    const [conflict, invalid, unnamed, binary, ...others] = (await waiting()).sort(
      (a, b) => a.origin.offset - b.origin.offset,
    );
    expect([conflict, invalid, unnamed, binary, ...others]).toMatchObject([
      { tenant, reason: { code: 'event-conflict' } },
      { tenant, reason: { errors: [{ field: 'time' }] }, payload: delivered[3].payload.toString() },
      { tenant: null, reason: { errors: [{ field: 'tenantid' }] } },
      { tenant: null, encoding: 'base64', payload: '/wA=' },
    ]);
    const page = await quarantine.list({ tenant }, 1);
    expect(await quarantine.list({ tenant, after: Number(page.next) }, 1)).toMatchObject({
      items: [{}],
      next: null,
    });

    expect(await failureOf(quarantine.retry(conflict.id))).toMatchObject({
      code: 'event-conflict',
    });
    expect(
      await failureOf(quarantine.retry(invalid.id, { replacement: Buffer.from('[]') })),
    ).toMatchObject({
      message: expect.stringContaining('no event'),
    });
    expect(
      await quarantine.retry(invalid.id, { replacement: Buffer.from(JSON.stringify(third)) }),
    ).toMatchObject({ status: 'stored' });
    expect(await quarantine.retry(unnamed.id, { tenant })).toMatchObject({ status: 'stored' });
    expect(await quarantine.dismiss(binary.id)).toMatchObject({ status: 'dismissed' });
    expect((await waiting()).map(({ id }) => id)).toEqual([conflict.id]);
    expect(await store.log.head(tenant)).toBe(4);
  });
}
