import { gzipSync } from 'node:zlib';
import { CLEO_OPENS, day, event, finance, ndjson } from '../support/events';
import { KEY, startServer, whocould } from '../support/processes';
import { newTenant, scratchFolder } from '../support/scratch';

let server, acme;
const READY = { minPosition: 7 };

beforeAll(async () => {
  server = await startServer({ WHOCOULD_DATA: scratchFolder(), WHOCOULD_WAIT_MS: '3000' });
  acme = server.tenant('acme');
  await acme.post('events', finance());
});

describe('POST events', () => {
  test('takes one event, a list, NDJSON and gzip, under any content type', async () => {
    const tenant = server.tenant(`R&D/100% ${'é'.repeat(200)}`);
    const [first, ...rest] = finance();
    const as = (type) => ({ headers: { 'content-type': type } });
    const receipts = [
      await tenant.post('events', first, {}, as('application/cloudevents+json')),
      await tenant.post('events', [first, rest[0]], {}, as('application/x-www-form-urlencoded')),
      await tenant.post('events', ndjson(rest.slice(0, 3)), {}, as('application/x-ndjson')),
      await tenant.post('events', gzipSync(ndjson(rest))),
    ];
    expect(
      receipts.map(({ status, body }) => [status, body.accepted, body.duplicates, body.position]),
    ).toEqual([
      [200, 1, 0, 1],
      [200, 1, 1, 2],
      [200, 2, 1, 4],
      [200, 3, 3, 7],
    ]);
    expect((await tenant.get('check', { ...CLEO_OPENS, at: day(5), ...READY })).body).toMatchObject(
      {
        decision: 'allow',
        userName: 'Cleo Marsh',
        spaceName: 'Finance',
        at: day(5),
        position: 7,
      },
    );
  });

  test('lists each bad event in a problem document', async () => {
    const tenant = server.tenant(newTenant());
    const [good, a, b] = finance();
    const { status, headers, body } = await tenant.post('events', [
      { ...a, time: 'soon' },
      good,
      { ...b, source: '' },
    ]);
    expect([status, headers.get('content-type')]).toEqual([
      400,
      'application/problem+json; charset=utf-8',
    ]);
    expect(body).toMatchObject({
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      code: 'invalid-events',
      errors: [
        { index: 0, field: 'time' },
        { index: 2, field: 'source' },
      ],
    });
    expect((await tenant.get('events')).status).toBe(404);
  });

  test.each([
    ['with a length', () => Buffer.alloc(33 * 2 ** 20, ' ')],
    ['in chunks', () => new Blob([Buffer.alloc(33 * 2 ** 20, ' ')]).stream()],
  ])('refuses a body past the limit, sent %s', async (_, body) => {
    const response = await server.request(acme.path('events'), {
      method: 'POST',
      body: body(),
      duplex: 'half',
    });
    expect([response.status, response.body.code]).toEqual([413, 'too-large']);
  });
});

test('POST check answers in order at one position, or names the bad check', async () => {
  const checks = [CLEO_OPENS, { ...CLEO_OPENS, at: day(10) }];
  const { body } = await acme.post('check', { checks }, { at: day(5), ...READY });
  expect(body).toMatchObject({ position: 7, items: [{ decision: 'allow' }, { decision: 'deny' }] });
  const refused = await acme.post('check', [CLEO_OPENS, { ...CLEO_OPENS, user: 'cloe' }]);
  expect(refused).toMatchObject({ status: 404, body: { errors: [{ index: 1, field: 'user' }] } });
  expect((await acme.post('check', Array(10_001).fill(CLEO_OPENS))).status).toBe(413);
});

test.each([
  [404, 'unknown-user', () => acme.get('check', { ...CLEO_OPENS, user: 'cloe' }), ['cleo']],
  [404, 'unknown-space', () => acme.get('check', { ...CLEO_OPENS, space: 'Finance' }), ['finance']],
  [404, 'unknown-tenant', () => server.tenant('acne').get('check', CLEO_OPENS), ['acme']],
  [
    400,
    'unknown-action',
    () => acme.get('check', { ...CLEO_OPENS, action: 'app.opne' }),
    ['app.open'],
  ],
  [400, 'invalid-request', () => acme.get('check', { ...CLEO_OPENS, user: 'a\0' })],
  [400, 'invalid-request', () => server.request(`${acme.path('check', CLEO_OPENS)}&user=ada`)],
  [400, 'invalid-request', () => server.request('/v1/tenants/%E0%A4/changes')],
  [400, 'invalid-request', () => acme.post('events', finance(), { dryRun: 1 })],
  [400, 'invalid-request', () => acme.post('check', '{')],
  [400, 'unreadable-input', () => acme.post('events', '')],
  [400, 'invalid-cursor', () => acme.get('changes', { after: '17' })],
  [404, 'unknown-route', () => acme.get('whom')],
  [410, 'feed-gone', () => acme.get('changes', { after: '0123456789ab-1-7' })],
  [503, 'views-behind', () => acme.get('check', { ...CLEO_OPENS, minPosition: 99 })],
])('%i %s', async (status, code, call, suggestions = undefined) => {
  const response = await call();
  expect([response.status, response.body.code, response.body.suggestions]).toEqual([
    status,
    code,
    suggestions,
  ]);
});

test('minPosition waits for an event that is yet to come', async () => {
  const tenant = server.tenant(newTenant());
  await tenant.post('events', finance());
  const waiting = tenant.get('check', { ...CLEO_OPENS, minPosition: 8 });
  await tenant.post('events', event(10, 'space.updated', { space: 'finance', owner: 'cleo' }));
  expect((await waiting).body).toMatchObject({ decision: 'allow', position: 8 });
});

test('every route in the OpenAPI document needs the key, but for health, discovery and the handshake', async () => {
  const { body: document } = await server.request('/openapi.json');
  const open = [];
  for (const [path, operations] of Object.entries({
    ...document.paths,
    '/openapi.json': { get: {} },
  })) {
    for (const method of Object.keys(operations)) {
      for (const key of [null, `${KEY}x`]) {
        const { status } = await server.request(path.replace(/{\w+}/g, 'acme'), {
          method: method.toUpperCase(),
          key,
        });
        if (status !== 401) open.push(`${path} ${status}`);
      }
    }
  }
  expect([...new Set(open)]).toEqual([
    '/v1/tenants/{tenant}/events 200',
    '/.well-known/authzen-configuration/v1/tenants/{tenant} 200',
    '/v1/tenants/{tenant}/.well-known/authzen-configuration 200',
    '/v1/sign-in 200',
    '/healthz 200',
    '/readyz 200',
  ]);
  expect(document.paths['/v1/tenants/{tenant}/who'].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['tenant', 'space', 'action', 'on', 'knownAt', 'after']),
  );
  const references = [...JSON.stringify(document).matchAll(/#\/components\/schemas\/(\w+)/g)].map(
    ([, name]) => name,
  );
  expect(Object.keys(document.components.schemas)).toEqual(expect.arrayContaining(references));
});

test('the page that browses the API loads only files of this server', async () => {
  const { body } = await server.request('/docs', { key: null });
  const files = [...body.matchAll(/(?:src|href)="([^"]+)"/g)]
    .map(([, path]) => path)
    .filter((path) => path !== 'data:,');
  expect(files).toHaveLength(3);
  for (const path of files) expect((await server.request(path, { key: null })).status).toBe(200);
  expect((await server.request('/docs/..%2F..%2Fpackage.json', { key: null })).status).toBe(404);
});

describe('across restarts', () => {
  test('a generated key is shown once, kept out of the log, and keeps working', async () => {
    const env = { WHOCOULD_DATA: scratchFolder(), WHOCOULD_ADMIN_KEY: '' };
    const first = await startServer(env);
    const [key] = /wc_[\w-]+/.exec(first.stdout);
    expect(await first.stop()).toBe(0);
    const second = await startServer(env);
    expect((await second.request('/v1/tenants', { key })).status).toBe(200);
    expect(first.stderr + second.stdout + second.stderr).not.toContain(key);
  });

  test('an acknowledged batch survives a kill, and the views catch up unaided', async () => {
    const env = { WHOCOULD_DATA: scratchFolder() };
    const grants = Array.from({ length: 8000 }, (_, n) =>
      event(3, 'role.granted', { space: 'finance', user: `u${n}`, roles: ['consumer'] }),
    );
    const first = await startServer(env);
    const { body } = await first.tenant('acme').post('events', [...finance(), ...grants]);
    await first.stop('SIGKILL');
    const second = await startServer(env);
    const asked = {
      space: 'finance',
      action: 'app.open',
      at: day(5),
      limit: 10_000,
      minPosition: body.position,
    };
    expect((await second.tenant('acme').get('who', asked)).body.items).toHaveLength(8002);
  });

  test('bad settings and a taken port stop the start, with the cause', async () => {
    const env = { WHOCOULD_DATA: scratchFolder() };
    expect(
      await whocould(['serve', '--port', 'x'], { env: { ...env, WHOCOULD_ADMIN_KEY: 'secret' } }),
    ).toMatchObject({
      code: 2,
      stderr:
        'whocould: --port must be a whole number from 0 to 65535. WHOCOULD_ADMIN_KEY must have 16 characters or more.\n',
    });
    const taken = await whocould(['serve', '--port', new URL(server.url).port], { env });
    expect(taken).toMatchObject({ code: 2, stderr: expect.stringContaining('EADDRINUSE') });
  });
});
