import { openStore } from '@whocould/ledger';
import { describeLongImport } from '../contract/controls-contract';
import { describeErasure } from '../contract/erasure-contract';
import { describeStore } from '../contract/store-contract';
import { FAULTS } from '../simulation/saboteur';
import { describeSimulation } from '../simulation/simulation';
import { expectToSurviveKills } from '../stored/killed-upgrade';
import { expectToOpenWhole } from '../stored/opens-whole';
import { FORMATS } from '../stored/stored-ledger';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { startStandIn } from '../support/eventstore-stand-in';
import { untilReady } from '../support/kafka';
import { failureOf, openLedger } from '../support/ledger';
import { query, scratchDatabase } from '../support/postgres';
import { eventually, startServer } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { openStream } from '../support/sse';
import { startProxy } from '../support/tcp-proxy';

const settings = async () => ({ data: 'unused', databaseUrl: await scratchDatabase() });

describeStore('PostgreSQL', settings, { propertyRuns: 10 });
describeErasure(settings);
// A few histories meet every fault. That every kind of step is taken is shown on SQLite.
describeSimulation(settings, 5, FAULTS);
describeStore(
  'PostgreSQL with the EventStoreDB stand-in',
  async () => ({ ...(await settings()), eventstoreUrl: (await startStandIn()).url }),
  { propertyRuns: 2 },
);

test.each(FORMATS)('a PostgreSQL ledger of %s opens whole', (format) =>
  expectToOpenWhole(format, 'postgres'),
);

test('an upgrade on PostgreSQL that is killed three times finishes at the next start', () =>
  expectToSurviveKills('postgres'));

test('instances that start together migrate once, and a newer format is refused', async () => {
  const shared = await settings();
  const [ledger] = await Promise.all([1, 2, 3].map(() => openLedger(shared)));
  await ledger.tenantWith(finance());
  for (const change of [
    "update entries set event = ''",
    'delete from entries',
    'truncate entries',
  ]) {
    await expect(query(shared.databaseUrl, change)).rejects.toThrow('append-only');
  }
  await query(shared.databaseUrl, 'update versions set version = 99');
  expect(await failureOf(openStore(shared))).toMatchObject({ code: 'store-too-new' });
});

test('a projector that holds a tenant keeps others off it, and only off it', async () => {
  const shared = await settings();
  const holder = await openLedger(shared);
  const other = await openLedger(shared);
  for (const name of ['held', 'free']) await other.tenant(name).append(finance());
  const advance = (name) => other.tenant(name).projector.advance(name, 7, { failIfLocked: true });
  await holder.store.views.write('held', async () => {
    expect(await failureOf(advance('held'))).toMatchObject({ code: 'store-busy' });
    expect(await advance('free')).toBe(7);
  });
  expect(await advance('held')).toBe(7);
});

test('any instance answers and streams what another stored, and one recovers from an outage unaided', async () => {
  const url = new URL(await scratchDatabase());
  const proxy = await startProxy(Number(url.port), url.hostname);
  const proxied = Object.assign(new URL(url), {
    host: `127.0.0.1:${proxy.port}`,
    password: url.password || 'hunter2',
  });
  const [one, two] = await Promise.all(
    [url, proxied].map(({ href }) => startServer({ WHOCOULD_DATABASE_URL: href })),
  );
  await one.tenant('acme').post('events', finance());
  expect(
    (await two.tenant('acme').get('check', { ...CLEO_OPENS, at: day(5), minPosition: 7 })).body
      .decision,
  ).toBe('allow');

  const stream = await openStream(two, two.tenant('acme').path('changes/stream'));
  await one.tenant('acme').post('events', event(10, 'user.deleted', { user: 'ada' }));
  await eventually(() => expect(stream.changes).toMatchObject([{ user: 'ada', position: 8 }]));

  proxy.goDown();
  expect(await two.request('/readyz')).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining('The store') },
  });
  expect((await two.request('/healthz')).status).toBe(200);
  expect((await two.request('/metrics')).status).toBe(200);
  expect(await two.tenant('acme').get('check', CLEO_OPENS)).toMatchObject({
    status: 503,
    body: { code: 'store-unavailable' },
  });
  proxy.isDown = false;
  await one.stop('SIGKILL');
  await untilReady(two);
  const { body } = await two
    .tenant('acme')
    .post('events', event(11, 'user.created', { user: 'ada' }));
  expect(
    (await two.tenant('acme').get('check', { ...CLEO_OPENS, minPosition: body.position })).body
      .position,
  ).toBe(9);
  expect(two.stderr).not.toContain(proxied.password);
  expect(await two.stop()).toBe(0);
});

describeLongImport(async () => ({ data: scratchFolder(), databaseUrl: await scratchDatabase() }));
