import { execFileSync } from 'node:child_process';
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { event, ndjson } from '../support/events';
import { query, scratchDatabase } from '../support/postgres';
import { eventually, startServer, whocould } from '../support/processes';
import { atTheEnd, scratchFolder } from '../support/scratch';
import { startProxy } from '../support/tcp-proxy';
import { TENANT, Traffic } from './traffic';

const KILLS = Number(process.env.KILLS ?? 100);
const UNAVAILABLE = '503 store-unavailable';
const MIB = 2 ** 20;

jest.setTimeout(1_800_000);

test(`${KILLS} kills under load`, async () => {
  const env = { WHOCOULD_DATA: scratchFolder() };
  let server = await startServer(env);
  const traffic = new Traffic(() => server);
  for (let kill = 0; kill < KILLS; kill++) {
    await traffic.advances(4);
    await sleep((kill * 61) % 400);
    await server.stop('SIGKILL');
    server = await startServer(env);
  }
  await traffic.expectNothingLost(env);
  await server.stop();
});

test('two servers and an import, all writing to one SQLite file', async () => {
  const env = { WHOCOULD_DATA: scratchFolder() };
  const servers = await Promise.all([startServer(env), startServer(env)]);
  const traffic = new Traffic((sender) => servers[sender % 2]);
  await traffic.advances(100);
  const events = Array.from({ length: 3000 }, (_, n) =>
    event(1, 'group.updated', { group: 'g', name: `${n}` }),
  );
  traffic.sent.push(...events);
  const imported = await whocould(['import', '--tenant', TENANT], { env, input: ndjson(events) });
  expect(imported).toMatchObject({ code: 0 });
  await traffic.advances(100);
  await traffic.expectNothingLost(env);
  await Promise.all(servers.map((server) => server.stop()));
});

/** A folder on a file system that may be filled. */
function smallDisk() {
  const folder = scratchFolder();
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=96m', 'tmpfs', folder], { stdio: 'pipe' });
  } catch (error) {
    throw new Error('This test mounts a small file system, which takes root on Linux.', {
      cause: error,
    });
  }
  atTheEnd(() => execFileSync('umount', ['--lazy', folder]));
  return folder;
}

test('a full disk', async () => {
  const disk = smallDisk();
  const env = { WHOCOULD_DATA: join(disk, 'ledger') };
  const ballast = join(disk, 'ballast');
  const server = await startServer(env);
  const traffic = new Traffic(() => server);
  await traffic.advances(5);
  const { bavail, bsize } = statfsSync(disk);
  writeFileSync(ballast, Buffer.alloc(bavail * bsize - 2 * MIB));
  await eventually(() => expect(traffic.refusals.length).toBeGreaterThan(20));
  expect(server.stderr).toContain('disk is full');
  const asked = { user: 'u0', space: 's0', action: 'app.open' };
  // The disk may fill between an append and its projection, and the views are then known to be stale.
  const latest = await server.tenant(TENANT).get('check', asked);
  expect([200, 'projection-failed']).toContain(latest.body.code ?? latest.status);
  expect((await server.tenant(TENANT).get('check', { ...asked, atPosition: 5 })).status).toBe(200);

  rmSync(ballast);
  await traffic.advances(20);
  await traffic.expectNothingLost(env, [UNAVAILABLE]);
  expect((await server.request('/readyz')).status).toBe(200);
  expect(await server.stop()).toBe(0);
});

test('PostgreSQL connections cut, by the network and by the server', async () => {
  const url = new URL(await scratchDatabase());
  const proxy = await startProxy(Number(url.port || 5432), url.hostname);
  const env = {
    WHOCOULD_DATA: scratchFolder(),
    WHOCOULD_DATABASE_URL: Object.assign(new URL(url), { host: `127.0.0.1:${proxy.port}` }).href,
  };
  const server = await startServer(env);
  const traffic = new Traffic(() => server);
  const terminate = `select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and application_name = 'whocould'`;
  for (let cut = 0; cut < Math.max(4, KILLS / 2); cut++) {
    await traffic.advances(20);
    if (cut % 2) proxy.dropConnections();
    else await query(url.href, terminate);
  }
  await traffic.advances(20);
  expect(traffic.refusals).toContain(UNAVAILABLE);
  await traffic.expectNothingLost({ ...env, WHOCOULD_DATABASE_URL: url.href }, [UNAVAILABLE]);
  expect(await server.stop()).toBe(0);
});
