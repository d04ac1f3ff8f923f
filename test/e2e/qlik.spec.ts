import { parse } from 'csv-parse/sync';
import { eventually, KEY, launch, startServer, whocould } from '../support/processes';
import { asAuditItem, march, qlikEvent, sample, samplePaths } from '../support/qlik-samples';
import { API_KEY, startQlik } from '../support/qlik-stand-in';
import { scratchFolder } from '../support/scratch';

const OPEN = ['--space', 'Finance Reports', '--action', 'app.open'];

it.each(['local data', 'a server'])(
  'imports saved lists, pages and a table on %s',
  async (where) => {
    const local = { WHOCOULD_DATA: scratchFolder() };
    const env =
      where === 'a server'
        ? { WHOCOULD_URL: (await startServer(local)).url, WHOCOULD_KEY: KEY }
        : local;
    const run = (args, input) => whocould(args, { env, input });

    expect(await run(['import', ...samplePaths('rest-0301')])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--as-of'),
    });
    expect(
      (await run(['import', ...samplePaths('rest-0301'), '--as-of', march(1)])).stdout,
    ).toContain('the baseline, in 23 events');
    const month = await run([
      'import',
      ...samplePaths('rest-0331'),
      ...samplePaths('audits-page'),
      '--as-of',
      march(31),
      '--format',
      'json',
    ]);
    expect(JSON.parse(month.stdout)).toMatchObject({
      accepted: 30,
      ignored: 7,
      snapshot: { differences: 1 },
    });

    expect((await run(['doctor'])).stdout).toMatch(/drift .*role\.revoked/);
    const rows = parse((await run(['who', ...OPEN, '--at', march(14), '--format', 'csv'])).stdout, {
      columns: true,
    });
    expect(rows).toContainEqual(
      expect.objectContaining({
        userName: 'Dev Rao',
        decision: 'share',
        resourceName: 'Budget 2026',
      }),
    );
    expect((await run(['who', ...OPEN, '--on', '2026-02-01'])).stdout).toContain(
      'before the record',
    );

    const table = 'user;space;role;from\nbo;loft;Can view;01.02.2026\n';
    expect(await run(['import'], table)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--date-order'),
    });
    expect((await run(['import', '--date-order', 'dmy', '--dry-run'], table)).stdout).toContain(
      '"time":"2026-02-01T00:00:00.000Z"',
    );

    const noSpaces = JSON.stringify({ data: [], links: { self: { href: '/api/v1/spaces' } } });
    expect(await run(['import', '--as-of', march(32)], noSpaces)).toMatchObject({
      code: 7,
      stderr: expect.stringContaining('--confirm-removals'),
    });
  },
);

describe('with a tenant to sync from', () => {
  const deletion = (id) =>
    asAuditItem(qlikEvent(new Date().toISOString(), 'core.user.deleted', { id }));
  let qlik, env;
  beforeEach(async () => {
    qlik = await startQlik(Date.now);
    env = {
      WHOCOULD_DATA: scratchFolder(),
      WHOCOULD_QLIK_URL: qlik.url,
      WHOCOULD_QLIK_API_KEY: API_KEY,
      WHOCOULD_QLIK_POLL_SECONDS: '1',
    };
  });

  it('syncs once, and then follows', async () => {
    expect(await whocould(['qlik', 'sync'], { env })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('the baseline'),
    });
    expect((await whocould(['who', ...OPEN], { env })).stdout).toContain('Cleo Marsh');
    const follower = launch(['qlik', 'sync', '--follow'], env);
    qlik.audits.push(deletion('gone'));
    await eventually(() => expect(follower.stdout).toContain('1 event stored'));
    expect(await follower.stop()).toBe(0);
  });

  it('exits with 7 while removals are held back', async () => {
    await whocould(['qlik', 'sync'], { env });
    qlik.lists['/spaces'] = [];
    expect(await whocould(['qlik', 'sync'], { env })).toMatchObject({
      code: 7,
      stdout: expect.stringContaining('held back'),
    });
  });

  it('follows as a setting of serve, and keeps the key out of the log', async () => {
    const server = await startServer(env);
    qlik.audits.push(deletion('gone'));
    await eventually(async () =>
      expect(
        (await server.tenant('default').get('events', { user: 'gone' })).body.items,
      ).toHaveLength(1),
    );
    qlik.interfere = () => [403, {}];
    await eventually(() => expect(server.stdout + server.stderr).toContain('the Qlik sync failed'));
    expect(server.stdout + server.stderr).not.toContain(API_KEY);
    expect(await server.stop()).toBe(0);
  });
});

it('takes a webhook by its signature alone', async () => {
  const { secret, headers, rawBody } = sample('webhook-request');
  const server = await startServer({
    WHOCOULD_DATA: scratchFolder(),
    WHOCOULD_QLIK_WEBHOOK_SECRET: secret,
    WHOCOULD_QLIK_TENANT: 'acme',
  });
  const post = (tenant, body, sent = headers) =>
    server.tenant(tenant).post('qlik/webhook', body, {}, { key: null, headers: sent });
  expect((await post('acme', rawBody.replace('Dev Rao', 'Mallory'))).status).toBe(401);
  expect((await post('acme', rawBody, {})).status).toBe(401);
  expect((await post('other', rawBody)).status).toBe(401);
  expect(await post('acme', rawBody)).toMatchObject({ status: 200, body: { accepted: 1 } });
  expect((await post('acme', rawBody)).body).toMatchObject({ duplicates: 1 });
});

test('a server does not guess which of its tenants is for Qlik', async () => {
  const env = { WHOCOULD_DATA: scratchFolder() };
  await whocould(['import', '--tenant', 'acme', ...samplePaths('event-01')], { env });
  const qlik = { WHOCOULD_QLIK_URL: 'http://127.0.0.1:9', WHOCOULD_QLIK_API_KEY: 'unused' };
  await expect(startServer({ ...env, ...qlik })).rejects.toThrow('WHOCOULD_QLIK_TENANT');
});
