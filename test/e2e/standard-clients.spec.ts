import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CloudEvent, emitterFor, HTTP, httpTransport, Mode } from 'cloudevents';
import { EventSource } from 'eventsource';
import { day, event, finance } from '../support/events';
import { eventually, KEY, startServer } from '../support/processes';
import { atTheEnd, newTenant, scratchFolder } from '../support/scratch';
import { startProxy } from '../support/tcp-proxy';

const AUTHORIZATION = { authorization: `Bearer ${KEY}` };
let server;

beforeAll(
  async () =>
    (server = await startServer({ WHOCOULD_DATA: scratchFolder(), WHOCOULD_WAIT_MS: '60000' })),
);

describe('the CloudEvents SDK', () => {
  const data = { space: 'finance', user: 'zoë', roles: ['consumer'] };
  const made = (more = {}) =>
    new CloudEvent({
      id: 'e1',
      source: '/hr',
      type: 'role.granted',
      time: day(3),
      userip: '192.0.2.1',
      hops: 2,
      data,
      ...more,
    });

  test('sends one event in binary mode, in structured mode and in base64, and it is stored once', async () => {
    const tenant = server.tenant(newTenant());
    const emit = async (mode, each) => {
      const emitter = emitterFor(httpTransport(server.url + tenant.path('events')), { mode });
      return JSON.parse((await emitter(each, { headers: AUTHORIZATION })).body);
    };
    expect(await emit(Mode.BINARY, made())).toEqual({ accepted: 1, duplicates: 0, position: 1 });
    const bytes = { data: Buffer.from(JSON.stringify(data)), datacontenttype: 'application/json' };
    for (const [mode, more] of [
      [Mode.STRUCTURED, { traceparent: '00-1-2-01' }],
      [Mode.STRUCTURED, bytes],
      [Mode.STRUCTURED, { data: JSON.stringify({ ...data, group: null }) }],
    ])
      expect(await emit(mode, made(more))).toEqual({ accepted: 0, duplicates: 1, position: 1 });
    expect((await emit(Mode.BINARY, made({ hops: 3 }))).code).toBe('event-conflict');
    expect((await tenant.get('events', { minPosition: 1 })).body.items).toMatchObject([
      { event: { userip: '192.0.2.1', data } },
    ]);
  });

  test('headers are percent-decoded, and a bad body is named as the data', async () => {
    const tenant = server.tenant(newTenant());
    const { headers, body } = HTTP.binary(made({ userid: 'zo%C3%AB%20b' }));
    expect((await tenant.post('events', '{"cut', {}, { headers })).body.errors).toMatchObject([
      { field: 'data' },
    ]);
    await tenant.post('events', body, {}, { headers });
    expect((await tenant.get('events', { minPosition: 1 })).body.items[0].event.userid).toBe(
      'zoë b',
    );
  });

  test('the webhook handshake is answered', async () => {
    const { status, headers } = await server.request('/v1/tenants/any/events', {
      method: 'OPTIONS',
      key: null,
      headers: { 'webhook-request-origin': 'events.example' },
    });
    expect([status, headers.get('webhook-allowed-origin'), headers.get('allow')]).toEqual([
      200,
      'events.example',
      'OPTIONS, POST',
    ]);
  });
});

test('`eventsource` misses nothing when it is cut off before its first change', async () => {
  const tenant = server.tenant(newTenant());
  await tenant.post('events', finance());
  await tenant.get('changes', { minPosition: 7 });
  const proxy = await startProxy(Number(new URL(server.url).port));
  let stored = Promise.resolve();
  const source = new EventSource(`http://127.0.0.1:${proxy.port}${tenant.path('changes/stream')}`, {
    async fetch(url, init) {
      await stored;
      return fetch(url, { ...init, headers: { ...init.headers, ...AUTHORIZATION } });
    },
  });
  atTheEnd(() => source.close());
  const users = [];
  source.onmessage = ({ data }) => users.push(JSON.parse(data).user);
  await new Promise((resolve) => source.addEventListener('start', resolve));
  proxy.dropConnections();
  stored = tenant
    .post('events', event(10, 'user.deleted', { user: 'ada' }))
    .then(() => tenant.get('changes', { minPosition: 8 }));
  await eventually(() => expect(users).toEqual(['ada']));
});

test('Redocly finds no error in the OpenAPI document, and the document says what is sent', async () => {
  const { body: document } = await server.request('/openapi.json');
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'openapi.json'), JSON.stringify(document));
  const cli = join(__dirname, '../../node_modules/@redocly/cli/bin/cli.js');
  const env = { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' };
  const output = await new Promise((resolve) =>
    execFile(
      process.execPath,
      [cli, 'lint', 'openapi.json', '--format=json', '--max-problems=1000'],
      { cwd, env },
      (_, stdout) => resolve(stdout),
    ),
  );
  expect(JSON.parse(output).problems.filter(({ severity }) => severity === 'error')).toEqual([]);

  const tenant = server.tenant(newTenant());
  await tenant.post('events', finance());
  const declared = (path, method, status) =>
    document.paths[`/v1/tenants/{tenant}/${path}`][method].responses[status].content;
  expect(declared('reports/access-review', 'get', 200)['application/json'].schema.$ref).toMatch(
    /\/Report$/,
  );
  expect(Object.keys((await tenant.get('reports/access-review', { minPosition: 7 })).body)).toEqual(
    expect.arrayContaining(document.components.schemas.Report.required),
  );
  const { headers } = await tenant.post('access/v1/evaluation', {});
  expect(Object.keys(declared('access/v1/evaluation', 'post', 'default'))).toEqual([
    headers.get('content-type').split(';')[0],
  ]);
});

// The core cases of the OpenID Foundation's certification scenario for the Authorization API 1.0.
describe('AuthZEN', () => {
  const user = (id) => ({ subject: { type: 'user', id } });
  const record = (id, type = 'record') => ({ resource: { type, id } });
  const action = (name) => ({ action: { name } });
  const ASKED = { ...user('alice'), ...action('read'), ...record('record-1') };
  const post = (route, body, type = 'application/json') =>
    server
      .tenant('pdp')
      .post(
        `access/v1/${route}`,
        body,
        {},
        { headers: { 'content-type': type, 'x-request-id': 'r' } },
      );

  beforeAll(async () => {
    const types = ['record', 'folder'];
    const policy = {
      name: 'records',
      spaceTypes: types.map((name) => ({ name, roles: ['reader'] })),
      actions: ['read', 'write', 'delete'].map((name) => ({ name })),
      rules: types.flatMap((spaceType) => [
        { spaceType, action: 'read', allow: ['owner', 'reader'] },
        { spaceType, action: 'write', allow: ['owner'] },
      ]),
    };
    // These lie after the time in the scenario's context, which must not move the instant.
    await server
      .tenant('pdp')
      .post('events', [
        event(300, 'policy.adopted', { policy }),
        ...['record-1', 'record-2', 'folder-1'].map((space) =>
          event(300, 'space.created', { space, type: space.slice(0, 6), owner: 'alice' }),
        ),
        event(300, 'role.granted', { space: 'record-1', user: 'bob', roles: ['reader'] }),
      ]);
    await server.tenant('pdp').get('actions', { minPosition: 5 });
  });

  test.each([
    [{}, true],
    [action('write'), true],
    [user('bob'), true],
    [{ ...user('bob'), ...action('write') }, false],
    [record('record-2'), true],
    [record('record-2', 'space'), true],
    [record('folder-1'), false],
    [{ context: { time: '2025-06-27T18:03-07:00', ip: '192.168.1.1' } }, true],
    [{ context: { time: 1751072580 } }, true],
    [{ context: { at: day(5) } }, false],
    [
      {
        resource: { type: 'record', id: 'record-1', properties: { owner: 'bob' } },
        futureField: {},
      },
      true,
    ],
  ])('evaluates %j as %s, alone and as a batch of none', async (more, decision) => {
    for (const [route, evaluations] of [['evaluation'], ['evaluations'], ['evaluations', []]])
      expect(await post(route, { ...ASKED, ...more, evaluations })).toMatchObject({
        status: 200,
        body: { decision },
      });
  });

  test.each(
    [
      ...['subject', 'action', 'resource'].flatMap((field) =>
        [undefined, 'alice', { id: 'x' }, { type: 'user' }].map((value) => [
          'evaluation',
          { ...ASKED, [field]: value },
        ]),
      ),
      ['evaluation', { ...ASKED, ...action(123) }],
      ['evaluation', '{"cut'],
      ['evaluation', ''],
      ['evaluation', ASKED, 'text/plain'],
      ['evaluations', { ...ASKED, resource: undefined, evaluations: [record('record-1'), {}] }],
      ['search/subject', { ...ASKED, action: undefined }],
      ['search/subject', { ...ASKED, ...record() }],
      ['search/resource', { ...ASKED, subject: undefined }],
      ['search/resource', { ...ASKED, ...user() }],
      ['search/action', user('alice')],
      ['search/action', { ...ASKED, ...user() }],
    ].map(([route, body, type]) => [route, body, type]),
  )('%s refuses %j', async (route, body, type) => {
    const { status, headers } = await post(route, body, type);
    expect([status, headers.get('x-request-id')]).toEqual([400, 'r']);
  });

  test('a batch takes defaults, keeps its order, and denies only the item that is incomplete', async () => {
    const evaluations = [{}, action('write'), record(), { ...user('alice'), ...action('write') }];
    const { body } = await post('evaluations', { ...ASKED, ...user('bob'), evaluations });
    expect(body.evaluations.map(({ decision }) => decision)).toEqual([true, false, false, true]);
  });

  const PEOPLE = [user('alice').subject, user('bob').subject];
  const RECORDS = [record('record-1').resource, record('record-2').resource];
  test.each([
    ['subject', user(), PEOPLE],
    ['subject', { context: { time: '2025-06-27T18:03-07:00' } }, PEOPLE],
    ['subject', { page: { limit: 0 } }, PEOPLE],
    ['subject', { page: { limit: 1 } }, PEOPLE.slice(0, 1)],
    ['subject', { subject: { type: 'spaceship' } }, []],
    ['resource', record(), RECORDS],
    ['resource', {}, RECORDS],
    ['resource', record(undefined, 'spaceship'), []],
    ['action', { action: undefined }, [{ name: 'read' }, { name: 'write' }]],
    ['action', user('nonexistent-user'), []],
  ])('searches for each %s with %j', async (target, more, results) => {
    expect(await post(`search/${target}`, { ...ASKED, ...more })).toMatchObject({
      status: 200,
      body: { results },
    });
  });

  test('is discovered without a key', async () => {
    const { body } = await server.request('/.well-known/authzen-configuration/v1/tenants/pdp', {
      key: null,
    });
    expect(body.access_evaluation_endpoint).toBe(
      `${server.url}/v1/tenants/pdp/access/v1/evaluation`,
    );
  });
});
