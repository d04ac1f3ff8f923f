import { join } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { eventually, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

const ASKED = { ...CLEO_OPENS, at: day(5) };
const REVOCATION = [event(3, 'role.revoked', { space: 'finance', user: 'cleo' })];

/** A server with two tenants, of which `bad` is the first in its databases. */
async function twoTenants() {
  const env = { WHOCOULD_DATA: scratchFolder(), WHOCOULD_MAX_LAG: '1' };
  const server = await startServer(env);
  for (const name of ['bad', 'good']) {
    await server.tenant(name).post('events', finance());
    await server.tenant(name).get('check', { ...ASKED, minPosition: 7 });
  }
  function execute(file, sql) {
    const database = new DatabaseSync(join(env.WHOCOULD_DATA, `${file}.sqlite`), {
      timeout: 10_000,
    });
    database.exec(sql);
    database.close();
  }
  return { env, server, execute };
}

async function expectOnlyBadToStop(server, code, cause) {
  await eventually(async () =>
    expect(await server.tenant('bad').get('check', ASKED)).toMatchObject({
      status: 503,
      body: { code, detail: expect.stringMatching(cause) },
    }),
  );
  expect((await server.tenant('bad').get('who', { ...ASKED, user: undefined })).status).toBe(503);
  expect((await server.tenant('good').get('check', ASKED)).body.decision).toBe('allow');
  expect((await server.request('/readyz')).status).toBe(200);
}

test('a tenant whose projection fails gives no stale answer, stops no other, and recovers', async () => {
  const { env, server, execute } = await twoTenants();
  execute(
    'views',
    "create trigger broken before insert on facts when new.tenant = 1 begin select raise(abort, 'out of order'); end",
  );
  await server
    .tenant('bad')
    .post('events', [...REVOCATION, event(3, 'user.created', { user: 'dev' })]);
  await expectOnlyBadToStop(
    server,
    'projection-failed',
    /stopped at position 7[^:]*log has the cause\.$/,
  );
  expect(server.stderr).toContain('out of order');
  expect((await server.tenant('bad').get('check', { ...ASKED, atPosition: 7 })).body.decision).toBe(
    'allow',
  );
  expect((await server.request('/metrics')).body).toContain(
    'whocould_projection_failing_tenants 1',
  );

  const check =
    'check --tenant bad --user cleo --space finance --action app.open --at 2025-01-05'.split(' ');
  expect(await whocould(check, { env })).toMatchObject({
    code: 5,
    stderr: expect.stringContaining('out of order'),
  });
  expect((await whocould([...check, '--at-position', '7'], { env })).stdout).toMatch(/^allow/);

  execute('views', 'drop trigger broken');
  await eventually(async () =>
    expect((await server.tenant('bad').get('check', ASKED)).body.decision).toBe('deny'),
  );
});

test('views of another log stop their tenant and not the start, until a rebuild', async () => {
  const { env, server: first, execute } = await twoTenants();
  await first.stop();
  execute('views', `update checkpoints set "lastEntry" = 'another' where name = 'bad'`);
  const server = await startServer(env);
  await expectOnlyBadToStop(server, 'views-diverged', /whocould rebuild/);
  await whocould(['rebuild', '--tenant', 'bad'], { env });
  expect((await server.tenant('bad').get('check', ASKED)).body.decision).toBe('allow');
});

test('an instance stands back from what a newer one wrote, and redoes what an older one did', async () => {
  const { server, execute } = await twoTenants();
  const { cursor } = (await server.tenant('bad').get('changes', { after: 'now' })).body;
  execute('views', "update checkpoints set projector = 99 where name = 'bad'");
  await expectOnlyBadToStop(server, 'store-too-new', /projector version 99/);

  execute(
    'views',
    "delete from access where tenant = 1; update checkpoints set projector = 1 where name = 'bad'",
  );
  await eventually(async () =>
    expect((await server.tenant('bad').get('check', ASKED)).body.decision).toBe('allow'),
  );
  expect((await server.tenant('bad').get('changes', { after: cursor })).body.items).toEqual([]);

  execute('log', `update tenants set "leastVersion" = 99 where name = 'bad'`);
  await server.tenant('bad').post('events', REVOCATION);
  await expectOnlyBadToStop(server, 'projection-failed', /projector version 99/);
});
