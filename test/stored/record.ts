// Stores a ledger of the present format: `npm run record-ledger`. That of a released format never changes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openStore } from '@whocould/ledger';
import { RECORDS_SCHEMA } from '../../libs/storage/src/records/records-schema';
import { VIEWS_SCHEMA } from '../../libs/storage/src/views/views-schema';
import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { startStandIn } from '../support/eventstore-stand-in';
import { scratchDatabase } from '../support/postgres';
import { KEY, startServer } from '../support/processes';
import { DEV, FINANCE, march, samples } from '../support/qlik-samples';
import { expectTheAnswers } from './opens-whole';
import { fillErased, fillHr, sound } from './record-tenants';
import { folderWithSigningKey, LEDGERS, variablesOf } from './stored-ledger';
import { dumpStreams } from './streams';

const FORMAT = Math.max(RECORDS_SCHEMA.migrations.length, VIEWS_SCHEMA.migrations.length);
const LAST_RELEASED_FORMAT = 2;
const files = new Map();
const keep = (name, content) => files.set(`${name}.gz`, gzipSync(content));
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
  const server = await startServer({
    ...variablesOf(settings),
    WHOCOULD_WEBHOOK_HOSTS: '127.0.0.1',
  });
  const own = server.tenant('own');
  const qlik = server.tenant('qlik');
  const settled = async (tenant, request) =>
    sound(tenant.get('changes', { after: 'now', minPosition: (await sound(request)).position }));
  const download = async (name, path) => {
    const response = await fetch(server.url + path, {
      headers: { authorization: `Bearer ${KEY}` },
    });
    if (!response.ok) throw new Error(await response.text());
    keep(`${kind}-${name}`, Buffer.from(await response.arrayBuffer()));
  };

  let published;
  for (const batch of BATCHES) published = (await settled(own, own.post('events', batch))).cursor;
  await sound(own.post('imports', '{"id":"broken"}', { skipInvalid: true }));
  const lists = samples('rest-0301').map((content, n) => ({ name: `list ${n}`, content }));
  await settled(qlik, qlik.post('qlik/snapshots', lists, { asOf: march(1) }));
  await settled(qlik, qlik.post('events', samples('event-')));
  await download('pack.json', own.path('packs/why', { ...CLEO_OPENS, at: day(7) }));
  await download('export.ndjson', own.path('export'));

  const hr = await fillHr(server);
  await download('review.zip', hr.tenant.path(`reviews/${hr.closedReview}/package`));
  // A log in EventStoreDB allows no erasure.
  const further = kind === 'eventstore' ? [hr] : [hr, await fillErased(server)];
  for (const { tenant, pack } of further) {
    await download(`${tenant.name}-pack.json`, tenant.path('packs/why', pack));
    await download(`${tenant.name}-export.ndjson`, tenant.path('export'));
  }

  const wish = JSON.stringify({
    name: 'Only for this stored ledger',
    scopes: ['admin'],
    tenants: null,
  });
  const { key } = await sound(server.request('/v1/keys', { method: 'POST', body: wish }));
  const answers = {};
  const ask = async (path) => (answers[path] = await sound(server.request(path, { key })));
  for (const path of ['/v1/tenants', '/v1/keys', '/v1/quarantine']) await ask(path);
  for (const [name, route, asked] of [...QUESTIONS, ...further.flatMap((each) => each.questions)]) {
    const { next: after } = await ask(server.tenant(name).path(route, asked));
    if (after) await ask(server.tenant(name).path(route, { ...asked, after }));
  }
  // These come from the settings and the clock, and not from the store.
  delete answers[hr.tenant.path('webhooks')].hosts;
  for (const [path, answer] of Object.entries(answers))
    if (path.includes('/reviews/')) delete answer.at;
  const refusals = [];
  for (const request of further.flatMap((each) => each.refused)) {
    const { status, body } = await server.request(request.path, { key: request.key ?? key });
    expect(status).toBe(request.status);
    refusals.push({ key, ...request, code: body.code });
  }
  // An answer that differs when it is asked again would fail in every later release.
  await expectTheAnswers(server, { key, answers, refusals });
  expect(await server.stop()).toBe(0);

  const store = await openStore(settings);
  await (await store.openOutbox()).advance('changes', 'own', async () => published);
  await store.close();
  const notes = { key, published, ...hr.notes, refusals, answers };
  files.set(`${kind}.json`, `${JSON.stringify(notes, null, 1)}\n`);
  for (const name of readdirSync(settings.data).filter((each) => each.endsWith('.sqlite')))
    keep(kind === 'sqlite' ? name : `${kind}-${name}`, readFileSync(join(settings.data, name)));
}

test('a ledger of this format is stored, in each kind of store', async () => {
  if (FORMAT <= LAST_RELEASED_FORMAT)
    throw new Error(`Format ${FORMAT} is released, so its ledgers must stay as they are.`);
  await record('sqlite', { data: folderWithSigningKey() });

  const databaseUrl = await scratchDatabase();
  await record('postgres', { data: folderWithSigningKey(), databaseUrl });
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', databaseUrl]);
  // Lines that start with a backslash are for psql alone.
  keep('postgres.sql', String(dump).replace(/^\\.*$/gm, ''));

  const standIn = await startStandIn();
  await record('eventstore', { data: folderWithSigningKey(), eventstoreUrl: standIn.url });
  keep('eventstore-streams.json', dumpStreams(standIn));

  const folder = join(LEDGERS, `format-${FORMAT}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, content] of files) writeFileSync(join(folder, name), content);
});
