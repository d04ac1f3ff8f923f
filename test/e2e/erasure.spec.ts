import { openStore } from '@whocould/ledger';
import { tracesInFiles } from '../support/erasure';
import { event, finance } from '../support/events';
import { eventually, startServer } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd, scratchFolder } from '../support/scratch';

test('webhooks are told of an erasure, and go on following the person under the pseudonym', async () => {
  const data = scratchFolder();
  const server = await startServer({ WHOCOULD_DATA: data, WHOCOULD_WEBHOOK_HOSTS: '127.0.0.1' });
  const tenant = server.tenant('acme');
  const until = '2099-01-01T00:00:00.000Z';
  const grant = event(20, 'role.granted', {
    space: 'finance',
    user: 'cleo',
    roles: ['consumer'],
    until,
  });
  const { position } = (await tenant.post('events', finance())).body;
  await eventually(async () =>
    expect((await tenant.get('changes', { minPosition: position })).status).toBe(200),
  );
  const [program, chat] = await Promise.all(
    ['cloudevents', 'slack'].map(async (format) => {
      const receiver = await startReceiver();
      atTheEnd(receiver.close);
      await tenant.post('webhooks', { url: receiver.url, format, user: 'cleo', whenDue: true });
      return receiver;
    }),
  );
  await tenant.post('events', grant);
  const store = await openStore({ data });
  atTheEnd(() => store.close());
  const dues = async () => {
    const found = (await store.webhooks.list('acme')).map(({ id }) =>
      store.webhooks.findDue(id, Date.parse(until), 10),
    );
    return (await Promise.all(found)).flat().map(({ user }) => user);
  };
  await eventually(async () => expect(await dues()).toEqual(['cleo', 'cleo']));

  expect((await tenant.post('erasures', { user: 'cleo', reason: ' ' })).body.detail).toBe(
    'reason must not be empty.',
  );
  const { user, records } = (await tenant.post('erasures', { user: 'cleo', reason: 'Request 114' }))
    .body;
  expect(records).toEqual({ webhooks: 2 });
  expect(await dues()).toEqual([user, user]);
  await tenant.post('events', event(21, 'user.deleted', { user: 'cleo' }));

  await eventually(() => expect(chat.requests).toHaveLength(3));
  expect(chat.requests.map(({ text }) => /Gained|was erased|Lost/.exec(text)[0])).toEqual([
    'Gained',
    'was erased',
    'Lost',
  ]);
  await eventually(() => expect(program.bodies().at(-1).data.lost).toContain('app.open'));
  const [, restart, ...replayed] = program.bodies();
  expect(restart).toMatchObject({ type: 'feed.restarted', data: { reason: 'erasure' } });
  expect(replayed.map(({ subject }) => subject)).toEqual([user, user, user]);
  expect(tracesInFiles(data, /cleo|marsh/)).toEqual([]);
  expect(await server.stop()).toBe(0);
});
