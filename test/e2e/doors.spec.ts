import { day, event, finance, ndjson } from '../support/events';
import { startServer } from '../support/processes';
import { scratchFolder } from '../support/scratch';

/** Every id, name and email in the ledger has this in it, and no request does. */
const SECRET = 'zq9';
const SCOPES = ['ingest', 'read', 'review', 'admin'];
let server, acme, routes;
const keys = {};

const keyFor = async (scopes, tenants, more) =>
  (
    await server.request('/v1/keys', {
      method: 'POST',
      body: JSON.stringify({ name: 'test', scopes, tenants, ...more }),
    })
  ).body.key;

const ROW = 'user,space,role,from\nCleo Marsh,Finance,consumer,2025-02-01\n';
const SNAPSHOT = JSON.stringify([
  {
    name: 'users.json',
    content: { data: [{ id: 'new', name: 'New', status: 'active', subject: 'new' }] },
  },
]);

/** Requests that make an ingest route look into the ledger. Each is sent to every route, including new ones. */
const PROBES = [
  [{}, ROW],
  [{ dryRun: true }, ROW],
  [{ dryRun: true }, ROW.replace('Cleo Marsh', 'Twin')],
  [{ dryRun: true, skipInvalid: true }, ROW.replace('Cleo Marsh', 'Twin')],
  [{ dryRun: true, list: 'staff', asOf: day(40) }, ROW],
  [{ dryRun: true, asOf: day(40), confirmRemovals: true }, SNAPSHOT],
  [{}, ROW.replace('Cleo Marsh', 'Twin')],
  [{ dryRun: true, showChanges: true }, ROW.replace('consumer', 'publisher')],
  [{}, JSON.stringify(event(3, 'user.updated', { user: 'cleo' }))],
];

beforeAll(async () => {
  server = await startServer({ WHOCOULD_DATA: scratchFolder(), WHOCOULD_WAIT_MS: '60000' });
  acme = server.tenant('acme');
  const hidden = JSON.stringify(finance()).replace(/"(ada|cleo|finance)(?=["@])/g, `"$1-${SECRET}`);
  const twins = [1, 2].map((n) =>
    event(1, 'user.created', { user: `twin-${SECRET}-${n}`, name: 'Twin' }),
  );
  await acme.post('events', [...JSON.parse(hidden), ...twins]);
  await acme.post('imports', ROW, { list: `staff-${SECRET}`, asOf: day(35) });
  await server.tenant(`acme-${SECRET}`).post('events', finance());
  await acme.get('actions', { minPosition: 10 });
  for (const scope of SCOPES) keys[scope] = await keyFor([scope], ['acme']);
  routes = Object.entries((await server.request('/openapi.json')).body.paths).flatMap(
    ([path, methods]) =>
      Object.entries(methods).map(([method, { 'x-needs': needs }]) => ({
        path,
        method: method.toUpperCase(),
        needs,
      })),
  );
});

async function call({ path, method }, key, [query, body] = [{}], tenant = 'acme') {
  const url = `${path.replace('{tenant}', tenant).replace(/{\w+}/g, '1')}?${new URLSearchParams(query)}`;
  const headers = key ? { authorization: `Bearer ${key}` } : {};
  const response = await fetch(server.url + url, {
    method,
    headers,
    body: method === 'POST' ? body : undefined,
  });
  const isStream = response.headers.get('content-type')?.includes('event-stream');
  return {
    status: response.status,
    text: isStream ? String(await response.body.cancel()) : await response.text(),
  };
}

test('only these routes are open without a scope', () => {
  const needing = (need) =>
    routes
      .filter(({ needs }) => needs === need)
      .map(({ method, path }) => `${method} ${path}`)
      .sort();
  expect(needing('no-key')).toEqual([
    'GET /.well-known/authzen-configuration/v1/tenants/{tenant}',
    'GET /healthz',
    'GET /readyz',
    'GET /v1/sign-in',
    'GET /v1/tenants/{tenant}/.well-known/authzen-configuration',
    'OPTIONS /v1/tenants/{tenant}/events',
    'POST /v1/tenants/{tenant}/qlik/webhook',
  ]);
  expect(needing('any-key')).toEqual(['GET /v1/tenants', 'GET /v1/tenants/{tenant}/me']);
  expect(needing('ingest')).toEqual(
    expect.arrayContaining(
      ['events', 'imports', 'policy', 'qlik/snapshots'].map(
        (name) => `POST /v1/tenants/{tenant}/${name}`,
      ),
    ),
  );
  expect(needing('ingest').filter((route) => !route.startsWith('POST'))).toEqual([]);
  expect(routes.filter(({ needs }) => ![...SCOPES, 'any-key', 'no-key'].includes(needs))).toEqual(
    [],
  );
  expect(routes.length).toBeGreaterThan(50);
});

test('every route opens to its own scope, in its own tenant, and to no other', async () => {
  const stranger = await keyFor(['admin'], ['other']);
  const allButAdmin = await keyFor(['read', 'ingest'], null);
  const ingestEverywhere = await keyFor(['ingest'], null);
  for (const route of routes.filter(({ needs }) => SCOPES.includes(needs))) {
    const isOfTenant = route.path.includes('{tenant}');
    const opens = async (key) => ![401, 403].includes((await call(route, key)).status);
    const found = { ...route, none: (await call(route)).status };
    const wanted = { ...route, none: 401 };
    for (const scope of SCOPES) {
      found[scope] = await opens(keys[scope]);
      const enough = [route.needs, 'admin', route.needs === 'review' && 'read'];
      wanted[scope] = isOfTenant && enough.includes(scope);
    }
    expect(found).toEqual(wanted);
    if (route.needs !== 'ingest')
      expect([
        route,
        await opens(route.needs === 'admin' ? allButAdmin : ingestEverywhere),
      ]).toEqual([route, false]);
    const real = await call(route, stranger);
    expect([route, real]).toEqual([
      route,
      { ...(await call(route, stranger, [{}], 'nobody')), status: 403 },
    ]);
  }
});

test('no route shows anything of the ledger to a caller who may not read', async () => {
  const revealedTo = async (key) => {
    const revealed = [];
    for (const route of routes.filter(({ needs }) => !['read', 'admin'].includes(needs))) {
      for (const [index, probe] of PROBES.entries()) {
        const { text } = await call(route, key, probe);
        if (text.includes(SECRET)) revealed.push(`${route.path.split('/').at(-1)} ${index}`);
      }
    }
    return revealed;
  };
  expect([await revealedTo(keys.ingest), await revealedTo(undefined)]).toEqual([[], []]);
  // The probes do reach the ledger's data: a key that may also read sees it.
  expect(await revealedTo(await keyFor(['ingest', 'read'], ['acme']))).toEqual(
    expect.arrayContaining(['imports 0', 'imports 1', 'imports 2', 'imports 4', 'snapshots 5']),
  );
  const { body } = await acme.post(
    'imports',
    ROW.replace('consumer', 'publisher'),
    { dryRun: true },
    { key: keys.ingest },
  );
  expect(body).toMatchObject({
    accepted: 1,
    dryRun: { types: { 'role.granted': 1 }, samples: [] },
  });
});

test('only an admin adds an export to a log that has events, and what was known then says so', async () => {
  const tenant = server.tenant('copy');
  const key = await keyFor(['ingest'], ['copy']);
  const entries = finance().map((each, n) => ({
    event: each,
    position: n + 1,
    recordedAt: day(10 + n),
  }));
  const asked = {
    user: 'cleo',
    space: 'finance',
    action: 'app.open',
    at: day(20),
    knownAt: day(30),
  };
  const check = async (more) => (await tenant.get('check', { ...asked, ...more })).body;
  expect(
    (await tenant.post('imports', ndjson(entries.slice(0, 6)), {}, { key })).body.position,
  ).toBe(6);
  expect(await check({ minPosition: 6 })).toMatchObject({ decision: 'allow', caveats: [] });

  for (const query of [{}, { dryRun: true }])
    expect((await tenant.post('imports', ndjson(entries), query, { key })).status).toBe(403);
  expect(await check()).toMatchObject({ decision: 'allow', position: 6 });

  expect((await tenant.post('imports', ndjson(entries))).body.warnings).toEqual([
    expect.stringContaining('knownAt'),
  ]);
  const caveats = [{ kind: 'restored-later', message: expect.stringContaining('atPosition=6') }];
  expect(await check()).toMatchObject({ decision: 'deny', caveats });
  const { knownAt, ...one } = asked;
  expect((await tenant.post('check', [one], { knownAt })).body.items).toMatchObject([{ caveats }]);
  expect((await tenant.get('reports/access-review', { knownAt })).body.caveats).toEqual(caveats);
  expect((await check({ knownAt: day(15) })).caveats).toEqual([]);
  expect((await check({ knownAt: new Date().toISOString() })).caveats).toEqual([]);
});

test('a key that is tied to a user learns who that is, and nothing of another tenant', async () => {
  const key = await keyFor(['read'], ['acme'], { user: `cleo-${SECRET}` });
  expect((await acme.get('me', {}, { key })).body).toMatchObject({
    scopes: ['read', 'review'],
    user: { id: `cleo-${SECRET}`, name: 'Cleo Marsh', matchedBy: 'user' },
  });
  expect((await acme.get('me')).body).toEqual({ id: 'admin-key', scopes: SCOPES, user: null });
  expect((await server.tenant(`acme-${SECRET}`).get('me', {}, { key })).status).toBe(403);
});
