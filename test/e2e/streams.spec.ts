import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { eventually, KEY, launch, startServer, whocould } from '../support/processes';
import { newTenant, scratchFolder } from '../support/scratch';
import { openStream } from '../support/sse';

const grant = (time, user, space = 'finance') =>
  event(time, 'role.granted', { space, user, roles: ['consumer'] });
const revoke = (time, user) => event(time, 'role.revoked', { space: 'finance', user });

let server, data, tenant;

async function record(to, events) {
  const { body } = await to.post('events', events);
  expect((await to.get('changes', { after: 'now', minPosition: body.position })).status).toBe(200);
}

beforeAll(async () => (server = await startServer({ WHOCOULD_DATA: (data = scratchFolder()) })));
beforeEach(() => record((tenant = server.tenant(newTenant())), finance()));

describe('the stream', () => {
  test('starts from now, and resumes with Last-Event-ID from a change or a heartbeat', async () => {
    const path = tenant.path('changes/stream');
    const live = await openStream(server, path);
    expect(live.response.headers['content-type']).toContain('text/event-stream');
    const [, start] = /^: heartbeat\nid: (.+)\n\n$/.exec(live.text);
    await record(tenant, [grant(10, 'cleo')]);
    await record(tenant, [revoke(11, 'cleo')]);
    const { items } = (await tenant.get('changes', { after: start })).body;
    await eventually(() => expect(live.changes).toEqual(items));
    expect(live.ids).toEqual(items.map(({ cursor }) => cursor));

    for (const [id, rest] of [
      [start, items],
      [live.ids[0], items.slice(1)],
    ]) {
      const resumed = await openStream(server, `${path}after=start`, { 'last-event-id': id });
      await eventually(() => expect(resumed.changes).toEqual(rest));
    }
  });

  test('filters by user, space and action, and keeps beating meanwhile', async () => {
    const stream = await openStream(server, tenant.path('changes/stream', CLEO_OPENS));
    await record(tenant, [grant(10, 'dev'), grant(10, 'cleo', 'sales')]);
    await eventually(() => expect(stream.text.match(/: heartbeat/g)).toHaveLength(2));
    await record(tenant, [grant(11, 'cleo')]);
    await eventually(() =>
      expect(stream.changes).toMatchObject([
        { user: 'cleo', space: 'finance', gained: ['app.open'] },
      ]),
    );
  });

  test('refuses with a problem before it begins', async () => {
    const statusOf = async (query) => (await tenant.get('changes/stream', query)).status;
    expect([
      await statusOf({ user: 'cloe' }),
      await statusOf({ limit: 1 }),
      await statusOf({ after: '0123456789ab-1-7' }),
    ]).toEqual([404, 400, 410]);
  });

  test('reads nothing ahead for a reader that has stalled, which then misses nothing', async () => {
    const own = await startServer({ WHOCOULD_DATA: data });
    const stream = await openStream(own, tenant.path('changes/stream'));
    stream.response.pause();
    // Each change names all 272 actions: 35 MB together, far more than the sockets hold.
    const users = Array.from({ length: 6000 }, (_, n) => `u${n}`);
    await record(
      tenant,
      users.map((user) => grant(10, user, 'typeless')),
    );
    await sleep(3000);
    const [, sent] = /^whocould_streamed_changes_total (\d+)$/m.exec(
      (await own.request('/metrics')).body,
    );
    expect(Number(sent)).toBeLessThan(users.length / 2);
    stream.response.resume();
    await eventually(() => expect(stream.changes.length).toBe(users.length));
    expect(stream.changes.map(({ user }) => user)).toEqual(users);
    await own.stop();
  });

  test('is ended by a shutdown, as is a waiting question, and neither holds it up', async () => {
    const own = await startServer({ WHOCOULD_DATA: data, WHOCOULD_WAIT_MS: '600000' });
    const waiting = own.tenant(tenant.name).get('check', { ...CLEO_OPENS, minPosition: 99 });
    const stream = await openStream(own, tenant.path('changes/stream'));
    expect((await own.request('/metrics')).body).toMatch(/^whocould_open_streams 1$/m);
    expect(await own.stop()).toBe(0);
    expect((await waiting).status).toBe(503);
    await eventually(() => expect(stream.response.complete).toBe(true));
    expect(
      own.stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).msg),
    ).toEqual(['listening', 'stopped']);
  });
});

test('a snapshot keeps its position and cursor across pages, and the feed holds the rest', async () => {
  await record(tenant, [grant(10, 'cleo'), revoke(12, 'cleo'), grant(14, 'cleo')]);
  const asked = { action: 'app.open', at: day(11), limit: 2 };
  const { body: first } = await tenant.get('access', asked);
  await record(tenant, [revoke(15, 'cleo')]);
  const { body: second } = await tenant.get('access', { ...asked, after: first.next });
  expect([...first.items, ...second.items]).toMatchObject([
    { user: 'ada', from: day(11), to: null, allow: ['app.open'] },
    { user: 'cleo', from: day(11), to: day(12) },
    { user: 'cleo', from: day(14), to: null },
  ]);
  expect(second).toMatchObject({ position: 10, cursor: first.cursor, next: null });
  expect((await tenant.get('changes', { after: first.cursor })).body.items).toMatchObject([
    { user: 'cleo', from: day(15), position: 11 },
  ]);
});

test('watch follows local data, and a server across its restart', async () => {
  const env = { WHOCOULD_DATA: data };
  const own = await startServer(env);
  const args = ['watch', '--tenant', tenant.name, '--user', 'Cleo Marsh'];
  const local = launch(args, env);
  const remote = launch([...args, '--format', 'json', '--url', own.url, '--key', KEY]);
  await eventually(() =>
    expect([local.stderr, remote.stderr]).toEqual(Array(2).fill('Watching. Stop with Ctrl-C.\n')),
  );
  await record(tenant, [grant(10, 'cleo')]);
  await eventually(() => expect(remote.stdout).toContain(day(10)));
  await own.stop('SIGKILL');
  await record(tenant, [revoke(11, 'cleo')]);
  await startServer(env, ['serve'], new URL(own.url).port);
  await eventually(() =>
    expect(
      remote.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).from),
    ).toEqual([day(10), day(11)]),
  );
  await eventually(() =>
    expect(local.stdout).toMatch(/Cleo Marsh +Finance +2025-01-10.*\n.*2025-01-11/),
  );
  expect([await local.stop('SIGINT'), await remote.stop('SIGINT')]).toEqual([0, 0]);
});

test('the example consumer stays right through late events, future ones and a lost feed', async () => {
  const env = { WHOCOULD_DATA: scratchFolder() };
  let own = await startServer(env);
  const acme = own.tenant('acme');
  await record(acme, [
    ...finance(),
    event(1, 'licence.assigned', { user: 'dev', licence: 'analyzer' }),
  ]);
  const example = join(__dirname, '../../docs/examples/access-cache.mjs');
  const consumer = launch([own.url, 'acme', 'app.open'], { WHOCOULD_KEY: KEY }, example);
  const expectAllowed = (...users) =>
    eventually(() =>
      expect(JSON.parse(consumer.stdout.trim().split('\n').at(-1))).toEqual(
        users.map((user) => [user, 'finance']),
      ),
    );
  await expectAllowed('ada');

  await record(acme, [grant(20, 'cleo')]);
  await expectAllowed('ada', 'cleo');
  // The late revocation takes away only the past, and tomorrow's grant has not begun.
  await record(acme, [
    revoke(5, 'cleo'),
    grant(new Date(Date.now() + 3_600_000).toISOString(), 'dev'),
  ]);
  await record(acme, [event(3, 'licence.revoked', { user: 'ada' })]);
  await expectAllowed('cleo');

  await own.stop();
  rmSync(join(env.WHOCOULD_DATA, 'views.sqlite'));
  await whocould(['import', '-'], {
    env,
    input: JSON.stringify([revoke(21, 'cleo'), grant(21, 'dev')]),
  });
  own = await startServer(env, ['serve'], new URL(own.url).port);
  await expectAllowed('dev');
  expect(await own.stop()).toBe(0);
});
