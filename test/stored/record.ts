// Stores a ledger of the present format: `FORMAT=2 npx jest --selectProjects=record`. A stored one never changes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openStore } from '@whocould/ledger';
import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { scratchDatabase } from '../support/postgres';
import { KEY, startServer } from '../support/processes';
import { DEV, FINANCE, march, samples } from '../support/qlik-samples';
import { folderWithSigningKey, LEDGERS, variablesOf } from './stored-ledger';

const FOLDER = join(LEDGERS, `format-${process.env.FORMAT}`);
const keep = (name, content) => writeFileSync(join(FOLDER, `${name}.gz`), gzipSync(content));
const ZOE = 'CORP\\zoë';

const BATCHES = [
  finance(),
  [
    event(3, 'user.created', { user: ZOE, name: 'Zoë', subject: 'IDP\\Zoe' }),
    event(3, 'licence.assigned', { subject: 'idp\\zoe', licence: 'professional' }),
    event(4, 'group.member-added', { group: 'team', user: ZOE }),
    event(4, 'role.granted', { space: 'finance', group: 'team', roles: ['contributor'] }),
    event(4, 'role.granted', { space: 'finance', user: 'unlicensed', roles: ['consumer'] }),
    event(4, 'tenant-role.granted', { role: 'TenantAdmin', user: 'ada' }),
  ],
  [event(6, 'role.revoked', { space: 'finance', user: 'cleo' }, { userid: 'ada' })],
  [
    event(12, 'policy.adopted', { policy: WIKI }),
    event(12, 'space.created', { space: '数据', type: 'wiki', owner: ZOE }),
    event(14, 'policy.adopted', { edition: 'qlik-cloud-2' }),
  ],
];

const IN_FINANCE = { space: 'finance', action: 'app.open' };
const QUESTIONS = [
  ['own', 'check', { ...CLEO_OPENS, at: day(7) }],
  ['own', 'check', { ...CLEO_OPENS, at: day(7), atPosition: 7 }],
  ['own', 'why', { ...CLEO_OPENS, at: day(7) }],
  ['own', 'why', { ...IN_FINANCE, user: ZOE, at: day(5) }],
  ['own', 'what', { user: ZOE, space: '数据', at: day(13) }],
  ['own', 'who', { ...IN_FINANCE, at: day(5), limit: 2 }],
  ['own', 'where', { user: 'ada', action: 'app.open', from: day(1), to: day(20) }],
  ['own', 'when', CLEO_OPENS],
  ['own', 'diff', { action: 'app.open', from: day(1), to: day(5) }],
  ['own', 'changes', { action: 'app.open', limit: 8 }],
  ['own', 'events', {}],
  ['own', 'reports/runs', {}],
  ['own', 'checkpoint', {}],
  ['qlik', 'who', { space: FINANCE, action: 'app.open', from: march(1), to: march(31) }],
  [
    'qlik',
    'check',
    { user: DEV, space: FINANCE, action: 'app.open', resource: 'Budget 2026', at: march(14) },
  ],
  ['qlik', 'findings', { at: march(31) }],
  ['qlik', 'checkpoint', {}],
];

async function record(kind, settings) {
  const server = await startServer(variablesOf(settings));
  const own = server.tenant('own');
  const qlik = server.tenant('qlik');
  const sound = async (request) => {
    const { status, body } = await request;
    if (status >= 300) throw new Error(body.detail);
    return body;
  };
  const settled = async (tenant, request) =>
    sound(tenant.get('changes', { after: 'now', minPosition: (await sound(request)).position }));

  let published;
  for (const batch of BATCHES) published = (await settled(own, own.post('events', batch))).cursor;
  await sound(own.post('imports', '{"id":"broken"}', { skipInvalid: true }));
  const lists = samples('rest-0301').map((content, n) => ({ name: `list ${n}`, content }));
  await settled(qlik, qlik.post('qlik/snapshots', lists, { asOf: march(1) }));
  await settled(qlik, qlik.post('events', samples('event-')));
  keep(
    `${kind}-pack.json`,
    JSON.stringify(await sound(own.get('packs/why', { ...CLEO_OPENS, at: day(7) }))),
  );
  const headers = { authorization: `Bearer ${KEY}` };
  keep(
    `${kind}-export.ndjson`,
    await (await fetch(server.url + own.path('export'), { headers })).text(),
  );

  const wish = JSON.stringify({
    name: 'Only for this stored ledger',
    scopes: ['admin'],
    tenants: null,
  });
  const { key } = await sound(server.request('/v1/keys', { method: 'POST', body: wish }));
  const answers = {};
  const ask = async (path) => (answers[path] = await sound(server.request(path, { key })));
  for (const path of ['/v1/tenants', '/v1/keys', '/v1/quarantine']) await ask(path);
  for (const [name, route, asked] of QUESTIONS) {
    const { next: after } = await ask(server.tenant(name).path(route, asked));
    if (after) await ask(server.tenant(name).path(route, { ...asked, after }));
  }
  expect(await server.stop()).toBe(0);

  const store = await openStore(settings);
  await (await store.openOutbox()).advance('changes', 'own', async () => published);
  await store.close();
  writeFileSync(
    join(FOLDER, `${kind}.json`),
    `${JSON.stringify({ key, published, answers }, null, 1)}\n`,
  );
}

test('a ledger of this format is stored, in each kind of database', async () => {
  expect(process.env.FORMAT).toMatch(/^\d+$/);
  mkdirSync(FOLDER);
  const data = folderWithSigningKey();
  const databaseUrl = await scratchDatabase();
  await record('sqlite', { data });
  for (const name of ['log.sqlite', 'views.sqlite', 'outbox.sqlite'])
    keep(name, readFileSync(join(data, name)));
  await record('postgres', { data, databaseUrl });
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', databaseUrl]);
  // Lines that start with a backslash are for psql alone.
  keep('postgres.sql', String(dump).replace(/^\\.*$/gm, ''));
});
