import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { accessAt, tracesInFiles, upTo } from '../support/erasure';
import { openLedger } from '../support/ledger';
import { eventually, KEY, startServer, whocould } from '../support/processes';
import { CLEO } from '../support/qlik-samples';
import { scratchFolder } from '../support/scratch';
import { openStream } from '../support/sse';
import { folderWithSigningKey, LEDGERS, storedFile } from './stored-ledger';

const TRACE = /cleo|marsh/i;

test('someone is erased from the ledger of format 1, beside a running server', async () => {
  const data = folderWithSigningKey();
  for (const name of ['log.sqlite', 'views.sqlite', 'outbox.sqlite'])
    writeFileSync(join(data, name), storedFile('format-1', name));
  expect(tracesInFiles(data, TRACE).length).toBeGreaterThan(10);
  const { answers } = JSON.parse(readFileSync(join(LEDGERS, 'format-1/sqlite.json'), 'utf8'));
  const cwd = scratchFolder();
  const env = { WHOCOULD_DATA: data };
  const run = (...args) => whocould(args, { env, cwd });

  // The decisions come from a copy, so that the erasure is the first to open the old files.
  const copy = folderWithSigningKey();
  writeFileSync(join(copy, 'log.sqlite'), storedFile('format-1', 'log.sqlite'));
  const untouched = await openLedger({ data: copy });

  const erase = ['erase', '--reason', 'Request 114', '--user'];
  const local = await run(...erase, 'cleo', '--tenant', 'own');
  expect(local).toMatchObject({ code: 0, stdout: expect.stringContaining('cannot be undone') });
  const [, pseudonym] = /under --user (erased-\w+)/.exec(local.stdout);

  const server = await startServer(env);
  const qlik = server.tenant('qlik');
  await eventually(async () => expect((await qlik.get('changes')).status).toBe(200));
  const stream = await openStream(server, qlik.path('changes/stream'));
  const remote = await run(
    ...erase,
    CLEO,
    '--tenant',
    'qlik',
    '--format',
    'json',
    '--url',
    server.url,
    '--key',
    KEY,
  );
  expect(JSON.parse(remote.stdout)).toMatchObject({ user: CLEO, remaining: [] });
  await eventually(() => expect(stream.text).toMatch(/event: problem\n.*feed-gone.*erased/));
  expect(tracesInFiles(data, TRACE)).toEqual([]);
  expect(server.stdout + server.stderr).not.toMatch(TRACE);
  expect(await server.stop()).toBe(0);

  const erased = await openLedger({ data });
  for (const name of ['own', 'qlik']) {
    const { note, size } = answers[`/v1/tenants/${name}/checkpoint?`];
    await untouched.tenant(name).catchUp();
    expect(await accessAt(erased.tenant(name), upTo(size))).toEqual(
      await accessAt(untouched.tenant(name), upTo(size), 'cleo', pseudonym),
    );
    writeFileSync(join(cwd, name), note);
    expect(await run('verify', '--checkpoint', name)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        new RegExp(`extends the saved[^]*erasure at position ${size + 1} redacted \\d+ events`),
      ),
    });
  }
  writeFileSync(join(cwd, 'all.ndjson'), (await run('export', '--tenant', 'own')).stdout);
  const { publicKey } = answers['/v1/tenants/own/checkpoint?'];
  expect(
    await run('verify', 'all.ndjson', '--checkpoint', 'own', '--key', publicKey),
  ).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(
      /redacted 5 events.*No signature that was checked covers this erasure/,
    ),
  });
});
