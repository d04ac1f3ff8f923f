import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLEO_OPENS, day, finance } from '../support/events';
import { openLedger } from '../support/ledger';
import { query, scratchDatabase } from '../support/postgres';
import { eventually, startServer } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd, scratchFolder } from '../support/scratch';

/** Starts PgBouncer in front of a new database, with its default pool of 20. Returns both addresses. */
async function startPooler(mode) {
  const direct = new URL(await scratchDatabase());
  const placeholder = await startReceiver();
  const { port } = new URL(placeholder.url);
  placeholder.close();
  const folder = scratchFolder();
  const name = direct.pathname.slice(1);
  const password = direct.password && `password=${direct.password}`;
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
${name} = host=${direct.hostname} port=${direct.port || 5432} user=${direct.username} ${password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = ${mode}
`,
  );
  // PgBouncer refuses to run as root.
  chmodSync(folder, 0o755);
  const user = process.getuid() === 0 ? ['--user=nobody'] : [];
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const pooler = spawn('pgbouncer', [...user, join(folder, 'pgbouncer.ini')], {
    env,
    stdio: 'ignore',
  });
  await once(pooler, 'spawn');
  atTheEnd(() => pooler.kill('SIGKILL'));
  const url = `postgres://any@127.0.0.1:${port}/${name}`;
  await eventually(() => query(url, 'select 1'));
  return { url, direct: direct.href };
}

async function countConnections(url) {
  const sql = `select count(*)::int from pg_stat_activity
    where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()`;
  return (await query(url, sql)).rows[0].count;
}

test('idle connections are given back, and made again when they are needed', async () => {
  const databaseUrl = await scratchDatabase();
  const ledger = await openLedger({ data: scratchFolder(), databaseUrl });
  const tenant = await ledger.tenantWith(finance());
  await eventually(async () => expect(await countConnections(databaseUrl)).toBe(0));
  expect(await tenant.decide({ ...CLEO_OPENS, at: day(5) })).toBe('allow');
});

test.each([
  ['session', '9'],
  ['transaction', ''],
])(
  'two instances work through PgBouncer in %s mode, with DATABASE_CONNECTIONS=%s',
  async (mode, connections) => {
    const { url, direct } = await startPooler(mode);
    const env = {
      WHOCOULD_DATA: scratchFolder(),
      WHOCOULD_DATABASE_URL: url,
      WHOCOULD_DATABASE_CONNECTIONS: connections,
      WHOCOULD_WAIT_MS: '60000',
      WHOCOULD_WEBHOOK_HOSTS: '127.0.0.1',
    };
    const servers = [await startServer(env), await startServer(env)];
    const decisions = await Promise.all(
      Array.from({ length: 60 }, async (_, n) => {
        const [writer, reader] = [n, n + 1].map((index) =>
          servers[index % 2].tenant(`tenant-${n % 12}`),
        );
        const { position } = (await writer.post('events', finance())).body;
        const asked = { ...CLEO_OPENS, at: day(5), minPosition: position };
        return (await reader.get('why', asked)).body.decision;
      }),
    );
    expect(decisions).toEqual(Array(60).fill('allow'));
    if (mode === 'session') expect(await countConnections(direct)).toBeLessThanOrEqual(18);

    const receiver = await startReceiver();
    atTheEnd(receiver.close);
    const tenant = servers[0].tenant('tenant-0');
    await tenant.post('webhooks', { url: receiver.url });
    await tenant.post('imports', 'user,space,role,from\ncleo,finance,consumer,2025-02-01\n');
    await eventually(() => expect(receiver.bodies()).toMatchObject([{ subject: 'cleo' }]));

    const others = await Promise.all(
      Array.from({ length: 5 }, () => query(url, 'show enable_seqscan')),
    );
    expect(others.map(({ rows }) => rows[0].enable_seqscan)).toEqual(Array(5).fill('on'));
    for (const server of servers)
      expect([await server.stop(), server.stderr.includes('"error"')]).toEqual([0, false]);
  },
);
