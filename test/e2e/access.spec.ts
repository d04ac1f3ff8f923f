import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { day, event, finance } from '../support/events';
import { KEY, startServer, whocould } from '../support/processes';
import { atTheEnd, scratchFolder } from '../support/scratch';

const ISSUER = 'https://issuer.example';
const AUDIENCE = 'ledger';
let server, data, signer;

const keyFor = async (scopes, tenants, more) =>
  (
    await server.request('/v1/keys', {
      method: 'POST',
      body: JSON.stringify({ name: 'test', scopes, tenants, ...more }),
    })
  ).body;
const statusWith = async (key, headers) =>
  (await server.tenant('acme').get('actions', { limit: 1 }, { key, headers })).status;

beforeAll(async () => {
  signer = await generateKeyPair('ES256');
  const jwks = JSON.stringify({ keys: [await exportJWK(signer.publicKey)] });
  const issuer = createServer((_, response) => response.end(jwks)).listen(0, '127.0.0.1');
  await once(issuer, 'listening');
  atTheEnd(() => issuer.close().closeAllConnections());
  server = await startServer({
    WHOCOULD_DATA: (data = scratchFolder()),
    WHOCOULD_OIDC_ISSUER: ISSUER,
    WHOCOULD_OIDC_AUDIENCE: AUDIENCE,
    WHOCOULD_OIDC_JWKS_URL: `http://127.0.0.1:${issuer.address().port}`,
    WHOCOULD_TRUSTED_PROXIES: '127.0.0.1',
  });
  const events = [
    ...finance(),
    event(2, 'role.granted', { space: 'finance', user: 'bo', roles: ['consumer'] }),
  ];
  for (const tenant of ['acme', 'acme2']) await server.tenant(tenant).post('events', events);
  await server.tenant('acme').get('actions', { minPosition: 8 });
});

test('a key learns nothing of other tenants, and is recorded as the sender', async () => {
  const { id, key } = await keyFor(['admin'], ['acme3']);
  const own = server.tenant('acme3');
  expect((await server.request('/v1/tenants', { key })).body.items).toEqual([]);
  const missing = await own.get('actions', {}, { key });
  expect([missing.status, JSON.stringify(missing.body).includes('acme')]).toEqual([404, false]);
  await own.post('events', finance(), {}, { key });
  expect((await own.get('events', { minPosition: 7 }, { key })).body.items[0].sentBy).toBe(
    `key:${id}`,
  );
  const { cursor } = (await server.tenant('acme').get('changes')).body;
  expect((await own.get('changes', { after: cursor }, { key })).status).toBe(410);
  await own.get('reports/access-review', {}, { key });
  expect((await own.get('reports/runs', {}, { key })).body.items).toMatchObject([
    { run: 1, by: `key:${id}` },
  ]);
});

test('revoking a key from the command line ends its stream', async () => {
  const run = (...args) => whocould(['keys', ...args], { env: { WHOCOULD_DATA: data } });
  const { id, key } = JSON.parse(
    (
      await run(
        'create',
        '--name',
        'Auditor',
        '--scope',
        'read',
        '--tenant',
        'acme',
        '--format',
        'json',
      )
    ).stdout,
  );
  const stream = await fetch(server.url + server.tenant('acme').path('changes/stream'), {
    headers: { authorization: `Bearer ${key}` },
  });
  expect((await run('revoke', id)).code).toBe(0);
  expect(await statusWith(key)).toBe(401);
  expect(await stream.text()).toContain('unauthenticated');
  const { stdout } = await run('list');
  expect(stdout).toMatch(new RegExp(`${id} +Auditor +read +acme +revoked`));
  expect(stdout + server.stderr).not.toContain(key);
});

test('a key expires', async () => {
  const { key } = await keyFor(['read'], null, {
    expiresAt: new Date(Date.now() + 2000).toISOString(),
  });
  const stream = await fetch(server.url + server.tenant('acme').path('changes/stream'), {
    headers: { authorization: `Bearer ${key}` },
  });
  expect(await stream.text()).toContain('unauthenticated');
  expect(await statusWith(key)).toBe(401);
});

test('a token must have the issuer, the audience, the signature, the scope and the tenant', async () => {
  const claims = {
    iss: ISSUER,
    aud: AUDIENCE,
    sub: 'ann',
    exp: Date.now() / 1000 + 600,
    scope: 'openid whocould:read',
    tenants: ['acme'],
  };
  const statusOf = async (changes, key = signer.privateKey, alg = 'ES256') =>
    statusWith(await new SignJWT({ ...claims, ...changes }).setProtectedHeader({ alg }).sign(key));
  expect(await statusOf({})).toBe(200);
  for (const changes of [{ iss: 'other' }, { aud: 'other' }, { exp: 1 }, { exp: undefined }])
    expect(await statusOf(changes)).toBe(401);
  for (const changes of [{ scope: 'ingest' }, { tenants: ['acme2'] }, { tenants: undefined }])
    expect(await statusOf(changes)).toBe(403);
  expect(await statusOf({}, (await generateKeyPair('ES256')).privateKey)).toBe(401);
  expect(await statusOf({}, Buffer.alloc(32), 'HS256')).toBe(401);
  const now = Date.now() / 1000;
  for (const changes of [{ nbf: now + 20 }, { exp: now - 5 }, { tenants: ['*'] }])
    expect(await statusOf(changes)).toBe(200);
  for (let n = 0; n < 25; n++) expect(await statusOf({ exp: n })).toBe(401);
  expect(await statusOf({ sub: 'bo' })).toBe(200);
  expect(server.stderr).toMatch(
    /set WHOCOULD_OIDC_ROLES_CLAIM[^]*claim \\"aud\\" is not the one expected/,
  );
  expect(server.stderr.match(/it has expired/g)).toHaveLength(1);
});

test('one stale key, however often it is sent, does not bar its address', async () => {
  const from = { 'x-forwarded-for': '192.0.2.7' };
  for (let n = 0; n < 25; n++) expect(await statusWith('a-stale-key', from)).toBe(401);
  expect(await statusWith(KEY, from)).toBe(200);
});

test('an address that keeps failing is barred, but for the keys that it has used', async () => {
  const from = { 'x-forwarded-for': '192.0.2.1' };
  const fresh = await keyFor(['read'], null);
  expect(await statusWith(KEY, from)).toBe(200);
  for (let n = 0; n < 20; n++) expect(await statusWith(`guess-${n}`, from)).toBe(401);
  expect([
    await statusWith('guess', from),
    await statusWith(fresh.key, from),
    await statusWith(KEY, from),
    await statusWith(fresh.key),
  ]).toEqual([429, 429, 200, 200]);
});

test('AuthZEN is discovered, evaluates and searches', async () => {
  const { body: found } = await server.request(
    '/.well-known/authzen-configuration/v1/tenants/acme',
  );
  const call = (name, body, headers) =>
    server.request(new URL(found[`${name}_endpoint`]).pathname, {
      method: 'POST',
      body: JSON.stringify(body),
      headers: { 'content-type': 'application/json', ...headers },
    });
  const user = (id) => ({ subject: { type: 'user', id } });
  const asked = {
    ...user('cleo'),
    action: { name: 'app.open' },
    resource: { type: 'space', id: 'finance' },
    context: { at: day(5) },
    extra: 1,
  };
  expect(found.policy_decision_point).toBe(`${server.url}/v1/tenants/acme`);

  const one = await call('access_evaluation', asked, { 'x-request-id': 'r-1' });
  expect([one.body.decision, one.headers.get('x-request-id')]).toEqual([true, 'r-1']);
  expect(await call('access_evaluation', { ...asked, action: {} })).toMatchObject({
    status: 400,
    body: expect.stringContaining('action.name'),
  });
  const evaluations = [{}, user('bo'), user('cloe'), { context: { at: day(10) } }, { action: 1 }];
  expect(
    (await call('access_evaluations', { ...asked, evaluations })).body.evaluations.map(
      ({ decision, context }) => [decision, context.reason],
    ),
  ).toEqual([
    [true, 'allow'],
    [false, 'unknown'],
    [false, 'unknown-user'],
    [false, 'deny'],
    [false, 'invalid-request'],
  ]);
  expect(
    (
      await call('access_evaluations', {
        ...asked,
        evaluations,
        options: { evaluations_semantic: 'deny_on_first_deny' },
      })
    ).body.evaluations,
  ).toHaveLength(2);

  const { body: first } = await call('search_subject', { ...asked, page: { limit: 1 } });
  const { body: rest } = await call('search_subject', {
    ...asked,
    page: { token: first.page.next_token },
  });
  expect([first.results, rest.results, rest.context.unknown, rest.page.next_token]).toEqual([
    [user('ada').subject],
    [user('cleo').subject],
    ['bo'],
    '',
  ]);
  expect((await call('search_resource', asked)).body.results).toEqual([asked.resource]);
  expect((await call('search_action', asked)).body.results).toContainEqual({ name: 'app.open' });
});

test('the commands write reports and evidence through a server, and verify it offline', async () => {
  const cwd = scratchFolder();
  const env = { WHOCOULD_URL: server.url, WHOCOULD_KEY: (await keyFor(['read'], ['acme'])).key };
  const run = (line, input) => whocould(line.split(' '), { env, cwd, input });
  const save = async (file, line) => writeFileSync(join(cwd, file), (await run(line)).stdout);
  await Promise.all([
    save('key', 'checkpoint --public-key'),
    save('saved', 'checkpoint'),
    save('export', 'export'),
    run('pack who --space Finance --action app.open --at 2025-01-05 --output list'),
  ]);
  await run(
    'pack why --user cleo@example.com --space Finance --action app.open --at 2025-01-05 --output pack',
  );
  writeFileSync(
    join(cwd, 'forged'),
    readFileSync(join(cwd, 'pack'), 'utf8').replace('"allow"', '"deny"'),
  );
  writeFileSync(
    join(cwd, 'rules'),
    JSON.stringify([{ name: 'Both', first: ['app.open'], second: ['app.delete'] }]),
  );
  const [pack, forged, exported, store, report, simulated, list] = await Promise.all([
    run('verify pack --key key'),
    run('verify forged --key key'),
    run('verify export --checkpoint saved --key key'),
    run(`verify --data ${data} --checkpoint saved`),
    run('report separation-of-duties --rules rules --space Finance'),
    run('simulate', '{"type":"user.deleted","data":{"user":"ada"}}'),
    run('verify list --key key'),
  ]);
  expect([list, pack].map(({ stdout }) => stdout.includes('left off the list'))).toEqual([
    true,
    false,
  ]);
  expect([pack, forged, exported, store].map(({ code }) => code)).toEqual([0, 8, 0, 0]);
  expect(pack.stdout).toContain('Cleo Marsh could open apps');
  expect(store.stdout).toContain('History extends the saved checkpoint');
  expect(report.stdout).toContain('Both,ada,Ada Brandt');
  expect(simulated.stdout).toMatch(/Ada Brandt +Finance .* actions/);
});
