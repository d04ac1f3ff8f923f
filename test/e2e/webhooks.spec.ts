import { setTimeout } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { day, event, finance } from '../support/events';
import { allItems, eventually, KEY, startServer, whocould } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd, newTenant, scratchFolder } from '../support/scratch';

const env = {
  WHOCOULD_DATA: scratchFolder(),
  WHOCOULD_WAIT_MS: '60000',
  WHOCOULD_WEBHOOK_HOSTS: '127.0.0.1',
};
let server, tenant;

const grant = (time, user, more = {}, attributes = {}) =>
  event(time, 'role.granted', { space: 'finance', user, roles: ['consumer'], ...more }, attributes);

async function record(events) {
  const { position } = (await tenant.post('events', events)).body;
  await tenant.get('changes', { after: 'now', minPosition: position });
}

async function subscribe(options = {}) {
  const receiver = await startReceiver();
  atTheEnd(receiver.close);
  const { status, body } = await tenant.post('webhooks', {
    url: `${receiver.url}/s3cret`,
    ...options,
  });
  expect(status).toBe(200);
  return Object.assign(receiver, body);
}

const listed = async () => (await tenant.get('webhooks')).body.items;
const untilServed = () =>
  eventually(async () => expect((await listed()).filter(({ backlog }) => backlog > 0)).toEqual([]));

beforeAll(
  async () => (server = await startServer({ ...env, WHOCOULD_WEBHOOK_TIMEOUT_MS: '1500' })),
);
beforeEach(async () => {
  tenant = server.tenant(newTenant());
  await record(finance());
});
afterEach(async () => {
  for (const { id } of await listed())
    await server.request(tenant.path(`webhooks/${id}`), { method: 'DELETE' });
});

test('a change arrives as its signed CloudEvent, and each filter passes only its own', async () => {
  const { cursor } = (await tenant.get('changes', { after: 'now' })).body;
  const all = await subscribe();
  const filters = [
    [{ user: 'ada' }, [2]],
    [{ direction: 'lost' }, [2]],
    [{ direction: 'gained', space: 'finance' }, [0, 1]],
    [{ action: 'app.delete' }, [2]],
    [{ privileged: true }, [2]],
    [{ correction: true }, [1]],
    [{ correction: false }, [0, 2]],
  ];
  const filtered = await Promise.all(filters.map(([filter]) => subscribe(filter)));
  await record([grant(20, 'cleo')]);
  await record([grant(15, 'cleo')]);
  await record([
    event(21, 'user.updated', { user: 'ada', status: 'disabled' }, { source: 'hr-sync' }),
  ]);
  await untilServed();

  const changes = await allItems(tenant, 'changes', {});
  const fresh = changes.slice(changes.findIndex((change) => change.cursor === cursor) + 1);
  expect(
    all.requests.map(({ text, headers }) => new Webhook(all.secret).verify(text, headers)),
  ).toEqual(
    fresh.map((data) => ({
      specversion: '1.0',
      source: `/v1/tenants/${tenant.name}/changes`,
      tenantid: tenant.name,
      datacontenttype: 'application/json',
      id: data.cursor,
      type: 'access.changed',
      subject: data.user,
      data,
    })),
  );
  expect(fresh[2].summary).toBe('Lost Owner in Finance: the account was disabled by hr-sync');
  expect(() =>
    new Webhook(filtered[0].secret).verify(all.requests[0].text, all.requests[0].headers),
  ).toThrow();
  const numbersOf = (receiver) =>
    receiver.bodies().map(({ id }) => fresh.findIndex((each) => each.cursor === id));
  expect(filters.map(([filter], n) => [filter, numbersOf(filtered[n])])).toEqual(filters);
});

test('a dead receiver holds up no other, is reported without its secrets, and then gets everything', async () => {
  const [silent, redirecting, endless, sound] = await Promise.all([
    subscribe(),
    subscribe(),
    subscribe(),
    subscribe(),
  ]);
  silent.answer = () => undefined;
  redirecting.answer = (response) =>
    response.writeHead(307, { location: `${sound.url}/moved` }).end();
  endless.answer = (response) => response.write('a reply that never ends');
  await record([grant(20, 'cleo'), grant(20, 'dev')]);
  await eventually(() => expect([sound.requests.length, endless.requests.length]).toEqual([2, 2]));

  await eventually(async () => {
    const { items } = (await tenant.get('findings', { finding: 'webhook' })).body;
    expect(items.map(({ message }) => message).sort()).toEqual(
      [
        [silent.id, 'no answer came in 1500 ms'],
        [redirecting.id, 'answered 307, and redirects are not followed'],
      ]
        .sort()
        .map(([id, cause]) => expect.stringMatching(`${id} has been failing.*${cause}`)),
    );
    expect((await server.request('/metrics')).body).toMatch(
      /webhooks_failing 2\n[^]*webhook_backlog_changes 4\n/,
    );
  });
  expect(sound.requests.map(({ path }) => path)).toEqual(['/s3cret', '/s3cret']);
  expect(JSON.stringify(await listed()) + server.stderr).not.toMatch(/s3cret|whsec_/);

  silent.answer = redirecting.answer = sound.answer;
  await untilServed();
  const idsOf = (receiver) => [...new Set(receiver.bodies().map(({ id }) => id))];
  expect([idsOf(silent), idsOf(redirecting)]).toEqual([idsOf(sound), idsOf(sound)]);
  expect((await tenant.get('findings', { finding: 'webhook' })).body.items).toEqual([]);
});

test('dates are delivered as they come, even those set before the webhook, unless they were overtaken', async () => {
  const start = Date.now();
  const inMs = (ms) => new Date(start + ms).toISOString();
  await record([
    ...['dev', 'eve'].map((user) => event(1, 'licence.assigned', { user, licence: 'analyzer' })),
    grant(20, 'cleo', { until: inMs(3000) }),
    grant(20, 'eve', { until: inMs(3000) }),
  ]);
  const [timely, plain] = await Promise.all([subscribe({ whenDue: true }), subscribe()]);
  let lastArrival;
  timely.answer = (response) => ((lastArrival = Date.now()), response.end());
  await record([grant(inMs(3200), 'dev', {}, { scheduled: true }), grant(21, 'eve')]);
  const dues = () => timely.bodies().filter(({ type }) => type === 'access.took-effect');
  await eventually(() =>
    expect(dues().map(({ data }) => [data.user, data.at, data.summary.split(':')[0]])).toEqual([
      ['cleo', inMs(3000), 'Lost Can view in Finance'],
      ['dev', inMs(3200), 'Gained Can view in Finance'],
    ]),
  );
  expect(lastArrival).toBeGreaterThanOrEqual(start + 3200);
  expect(plain.bodies().map(({ type }) => type)).toEqual(['access.changed', 'access.changed']);
});

test('a receiver that was down hears of an end before the grant that came after it', async () => {
  const receiver = await subscribe({ whenDue: true });
  let isDown = true;
  const heard = [];
  receiver.answer = (response) => {
    if (!isDown) heard.push(receiver.bodies().at(-1).data.summary.split(' ')[0]);
    response.writeHead(isDown ? 503 : 200).end();
  };
  const end = Date.now() + 2000;
  await record([grant(20, 'cleo', { until: new Date(end).toISOString() })]);
  await setTimeout(end + 10 - Date.now());
  await record([grant(new Date().toISOString(), 'cleo')]);
  isDown = false;
  await eventually(() => expect(heard).toEqual(['Gained', 'Lost', 'Gained']));
});

test.each([
  [{ url: 'https://unlisted.invalid/' }, 400, 'not in WHOCOULD_WEBHOOK_HOSTS'],
  [{ url: 'http://127.0.0.1/', user: 'cloe' }, 404, 'Did you mean "cleo"'],
  [{ url: 'http://127.0.0.1/', direction: 'up' }, 400, 'must be gained or lost'],
  [{}, 400, 'url must be'],
])('%j is refused', async (webhook, status, detail) => {
  expect(await tenant.post('webhooks', webhook)).toMatchObject({
    status,
    body: { detail: expect.stringContaining(detail) },
  });
  expect(await listed()).toEqual([]);
});

test('the command makes, lists, tests and deletes one, and another tenant cannot touch it', async () => {
  const receiver = await startReceiver();
  atTheEnd(receiver.close);
  const remote = { WHOCOULD_URL: server.url, WHOCOULD_KEY: KEY };
  const run = (variables, ...args) =>
    whocould(['webhooks', ...args, '--tenant', tenant.name], { env: variables });
  const made = await run(
    env,
    'create',
    receiver.url,
    '--as',
    'slack',
    '--space',
    'Finance',
    '--no-correction',
    '--format',
    'json',
  );
  const { id } = JSON.parse(made.stdout);
  const [list, sent, unlisted] = await Promise.all([
    run(remote, 'list'),
    run(remote, 'test', id),
    run({ ...env, WHOCOULD_WEBHOOK_HOSTS: '' }, 'test', id),
  ]);
  expect(list.stdout).toMatch(/slack +space=finance\W+correction=false +ok/);
  expect([sent.code, unlisted.code, unlisted.stdout]).toEqual([
    0,
    5,
    expect.stringContaining('not in WHOCOULD_WEBHOOK_HOSTS'),
  ]);
  expect(receiver.bodies()).toMatchObject([{ text: expect.stringContaining('This is a test') }]);
  expect(
    (await server.request(`/v1/tenants/other/webhooks/${id}`, { method: 'DELETE' })).status,
  ).toBe(404);
  expect((await run(remote, 'delete', id)).code).toBe(0);
  expect(await listed()).toEqual([]);
});

test('through a SIGKILL, another instance carries on: every change arrives, in order', async () => {
  const receiver = await subscribe();
  const victim = server;
  // The tenth message is never answered, so the instance dies in the middle of a delivery.
  receiver.answer = (response) =>
    receiver.requests.length === 10 ? void victim.stop('SIGKILL') : response.end();
  const before = (await allItems(tenant, 'changes')).length;
  await tenant.post(
    'events',
    Array.from({ length: 150 }, (_, n) => grant(day(20), `user-${n}`)),
  );
  await eventually(() => expect(receiver.requests).toHaveLength(10));
  [server] = await Promise.all([startServer(env), startServer(env)]);
  tenant = server.tenant(tenant.name);
  await untilServed();
  const cursors = (await allItems(tenant, 'changes')).slice(before).map(({ cursor }) => cursor);
  const received = receiver.bodies().map(({ id }) => id);
  expect(cursors).toHaveLength(150);
  expect([...new Set(received)]).toEqual(cursors);
  expect(received.slice(9, 11)).toEqual([cursors[9], cursors[9]]);
});
