// Opens a ledger that the first release wrote, on both SQL stores, after killing two attempts.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isValidConsistencyProof } from '../../../dist/libs/evidence/src/proofs.js';
import { withDatabase } from '../database.mjs';
import { cost, counted, record, shown } from '../figures.mjs';
import { KEY, MAIN, pathOf, routeOf, run, start, withServer } from '../processes.mjs';
import { eventOf } from '../workload.mjs';

const RELEASE_COMMIT = 'e8c2765';
const MAIN_IN_PACKAGE = 'dist/apps/cli/src/main.js';
const PAUSE = pathOf('../support/pause-at.cjs');
const SERVE = ['serve', '--port', '0'];
const MAX_WAIT_MS = 3_600_000;

function buildRelease(bed) {
  if (process.env.BENCH_RELEASE) return resolve(process.env.BENCH_RELEASE, MAIN_IN_PACKAGE);
  const cwd = resolve(bed.folder, '../release');
  const stamp = join(cwd, 'dist/.built');
  if (!fs.existsSync(stamp)) {
    fs.mkdirSync(cwd, { recursive: true });
    const archive = join(cwd, 'release.tar');
    const stdio = ['ignore', 2, 2];
    execFileSync('git', ['archive', '--output', archive, RELEASE_COMMIT], { cwd: pathOf('../..') });
    execFileSync('tar', ['-xf', archive], { cwd });
    const flags = ['--ignore-scripts', '--include=dev', '--prefer-offline', '--no-audit'];
    execFileSync('npm', ['ci', ...flags, '--prefix=.'], { cwd, stdio });
    execFileSync(process.execPath, ['infra/ensure-built.mjs'], { cwd, stdio });
  }
  return join(cwd, MAIN_IN_PACKAGE);
}

/** Answers may gain fields. All that was in them must stay, with its value. */
function assertKept(now, before, where) {
  if (typeof before !== 'object' || before === null) return assert.equal(now, before, where);
  if (Array.isArray(before)) assert.equal(now?.length, before.length, where);
  for (const name of Object.keys(before)) assertKept(now?.[name], before[name], `${where} ${name}`);
}

/** What the release's users hold when the upgrade begins. */
async function useRelease(bed, release, variables) {
  await start([release, 'import', bed.file], variables).ended;
  return withServer([release, ...SERVE], variables, async ({ send, ask }) => {
    const questions = bed.questions(300);
    const { next: middle } = await ask('changes', { limit: 100 });
    const paths = [
      ...questions.map((question) => routeOf('check', question)),
      ...questions
        .slice(0, 10)
        .flatMap((question) => [
          routeOf('who', { ...question, user: undefined }),
          routeOf('where', { ...question, space: undefined }),
          routeOf('when', { ...question, at: undefined }),
        ]),
      routeOf('changes', { after: middle, limit: 100 }),
    ];
    const answers = new Map();
    for (const path of paths) answers.set(path, await send(path));
    const wish = { name: 'Before the upgrade', scopes: ['read'], tenants: null };
    return {
      answers,
      key: (await send('/v1/keys', JSON.stringify(wish))).key,
      cursor: (await ask('changes', { after: 'now' })).cursor,
      pack: await ask('packs/why', questions[0]),
      checkpoint: await ask('checkpoint', {}),
    };
  });
}

/** A server of the present code. Unlike `withServer`, it can be watched before it is ready. */
function watchServer(variables) {
  const settings = { WHOCOULD_LOG_LEVEL: 'info', WHOCOULD_WAIT_MS: '1', ...variables };
  const { child, began, ended } = start([MAIN, ...SERVE], settings);
  let printed = '';
  let hasEnded = false;
  const outcome = ended.catch(() => undefined).finally(() => (hasEnded = true));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  const url = () => /Listening on (http:[\d/.:]+)/.exec(printed)?.[1];
  return {
    seconds: () => (performance.now() - began) / 1000,
    hasPaused: () => printed.includes('Paused.'),
    log: () => printed.match(/^\{.*\}$/gm).map((line) => JSON.parse(line)),
    async request(path, key = KEY, init = {}) {
      if (!url()) return { status: 503, body: { detail: 'It is not listening yet.' } };
      const headers = { authorization: `Bearer ${key}` };
      const response = await fetch(url() + path, { headers, ...init });
      return { status: response.status, body: await response.json() };
    },
    async until(isReached, pauseMs) {
      while (!(await isReached())) {
        assert.ok(!hasEnded && performance.now() - began < MAX_WAIT_MS, printed);
        await sleep(pauseMs);
      }
    },
    stop: (signal) => (child.kill(signal), outcome),
  };
}

async function killTwice(variables) {
  const migrating = watchServer({
    ...variables,
    NODE_OPTIONS: `--require ${JSON.stringify(PAUSE)}`,
    PAUSE_AT: 'create table retractions',
  });
  await migrating.until(migrating.hasPaused, 20);
  await migrating.stop('SIGKILL');

  const projecting = watchServer(variables);
  await projecting.until(async () => {
    const { status, body } = await projecting.request('/readyz');
    assert.equal(status, 503, 'The upgrade ended before it could be killed. Use more events.');
    return /log: (\d\d\d|[3-9]\d)%|access/.test(body.detail);
  }, 20);
  await projecting.stop('SIGKILL');
}

async function checkWhatWasHeld(bed, server, { answers, key, cursor, pack, checkpoint }) {
  const get = async (path) => {
    const { status, body } = await server.request(path, key);
    assert.equal(status, 200, `${path}: ${body.detail}`);
    return body;
  };
  for (const [path, answer] of answers) assertKept(await get(path), answer, path);
  assert.deepEqual((await get(routeOf('changes', { after: cursor }))).items, []);

  const grant = { space: 's2', user: 'newcomer', roles: ['consumer'] };
  const body = JSON.stringify(eventOf('after', Date.now(), 'role.granted', grant));
  await server.request(routeOf('events', {}), KEY, { method: 'POST', body });
  const since = () => get(routeOf('changes', { after: cursor }));
  await server.until(async () => (await since()).items.length > 0, 20);
  assert.ok((await since()).items.every(({ user }) => user === 'newcomer'));

  const later = await get(routeOf('checkpoint', {}));
  assert.deepEqual([later.size, later.publicKey], [bed.events + 1, checkpoint.publicKey]);
  const { proof } = await get(routeOf('proofs/consistency', { earlierSize: checkpoint.size }));
  const bytesOf = (text) => Buffer.from(text, 'base64');
  const [old, present] = [checkpoint, later].map(({ size, root }) => ({
    size,
    root: bytesOf(root),
  }));
  assert.ok(isValidConsistencyProof(old, present, proof.map(bytesOf)));

  const file = bed.vacant('old-pack.json');
  fs.writeFileSync(file, JSON.stringify(pack));
  await run(MAIN, 'verify', file, '--key', checkpoint.publicKey);
}

async function upgrade(bed, store, variables, held) {
  await killTwice(variables);
  const server = watchServer(variables);
  const [[path, answer]] = held.answers;
  await server.until(async () => {
    const { status, body } = await server.request(path, held.key);
    if (status !== 503) assertKept(body, answer, path);
    return (await server.request('/readyz')).status === 200;
  }, 100);
  const seconds = server.seconds();
  const log = server.log();
  await checkWhatWasHeld(bed, server, held);
  const { mebibytes } = await server.stop('SIGTERM');

  const measure = `Upgrade of ${bed.label} on ${store}, until ready`;
  record(measure, cost({ seconds, mebibytes }), '512 MiB', mebibytes <= 512);
  const times = log
    .filter(({ msg }) => msg.includes('the views'))
    .map(({ time }) => Date.parse(time));
  assert.ok(times.length >= 2, 'The upgrade did not log its start and its end.');
  const silence = Math.max(...times.slice(1).map((time, n) => time - times[n])) / 1000;
  record('Its progress', `${counted(times.length)} log lines, at most ${shown(silence)} s apart`);
}

export async function measure({ large }) {
  const release = buildRelease(large);
  await withDatabase(async (_client, url) => {
    const stores = [
      ['SQLite', { WHOCOULD_DATA: large.vacant('format-1') }],
      ['PostgreSQL', { WHOCOULD_DATA: large.vacant('format-1-key'), WHOCOULD_DATABASE_URL: url }],
    ];
    // The release is not being timed, so it fills both stores at once.
    const held = await Promise.all(stores.map(([, each]) => useRelease(large, release, each)));
    for (const [n, store] of stores.entries()) await upgrade(large, ...store, held[n]);
  });
  for (const name of ['format-1', 'format-1-key']) large.vacant(name);
}
