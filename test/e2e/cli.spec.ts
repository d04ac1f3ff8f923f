import { spawn } from 'node:child_process';
import { createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PublicKey } from '@whocould/evidence';
import { parse } from 'csv-parse/sync';
import { newSigningKey } from '../support/audit';
import { day, event, finance, ndjson } from '../support/events';
import { KEY, MAIN, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

const HOSTILE = '=cmd()\u001b[2J\n"x"';
const EVENTS = [
  ...finance(),
  event(1, 'user.created', { user: 'twin', name: 'Ada Brandt' }),
  event(1, 'user.created', { user: 'eve', name: HOSTILE }),
  event(2, 'role.granted', { space: 'finance', user: 'eve', roles: ['consumer'] }),
];
const OPEN_FINANCE = ['--space', 'Finance', '--action', 'app.open'];
const CLEO = ['--user', 'cleo@example.com', ...OPEN_FINANCE];
const ON_THE_5TH = ['--at', '2025-01-05'];

function fileWith(content, name = 'events.ndjson') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

describe.each(['local data', 'a server'])('on %s', (where) => {
  let server, env;
  const run = (args, input) => whocould(args, { env, input });

  beforeAll(async () => {
    const local = { WHOCOULD_DATA: scratchFolder() };
    server = await startServer(local);
    env = where === 'a server' ? { WHOCOULD_URL: server.url, WHOCOULD_KEY: KEY } : local;
    const imported = await run(['import', fileWith(gzipSync(ndjson(EVENTS))), '--tenant', 'acme']);
    expect(imported).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('10 events stored'),
    });
  });

  test('import reads standard input, and a second time adds nothing', async () => {
    const { stdout } = await run(
      ['import', '-', '--format', 'json'],
      JSON.stringify(EVENTS, null, 2),
    );
    expect(JSON.parse(stdout)).toEqual({ accepted: 0, duplicates: 10, position: 10 });
  });

  test('a bad file stores nothing, however late its fault, and names its lines', async () => {
    const many = Array.from({ length: 5000 }, (_, n) =>
      event(3, 'user.created', { user: `u${n}` }),
    );
    const bad = await run([
      'import',
      fileWith(ndjson([...many, event('never', 'user.created', { user: 'u' })])),
    ]);
    expect(bad).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/line 5001: time must be .*\n.*events.ndjson: 1 of 5,001/),
    });
    const clash = await run([
      'import',
      fileWith(ndjson([...many, { ...EVENTS[0], time: day(2) }])),
    ]);
    expect(clash).toMatchObject({ code: 4, stderr: expect.stringContaining('line 5001: id') });
    expect((await server.request('/v1/tenants')).body.items).toEqual([
      { tenant: 'acme', position: 10 },
    ]);
  });

  test('JSON is the HTTP body, with all pages joined', async () => {
    const { stdout } = await run([
      'who',
      ...OPEN_FINANCE,
      '--on',
      '2025-01-05',
      '--limit',
      '1',
      '--format',
      'json',
    ]);
    const { body } = await server
      .tenant('acme')
      .get('who', { space: 'finance', action: 'app.open', on: '2025-01-05' });
    expect(body.items).toHaveLength(3);
    expect(JSON.parse(stdout)).toEqual(body);
  });

  test('an ambiguous name is refused with the candidates', async () => {
    expect(await run(['check', '--user', 'ada brandt', ...OPEN_FINANCE])).toMatchObject({
      code: 3,
      stdout: '',
      stderr: expect.stringMatching(
        /2 users.*\n {2}ada {2}Ada Brandt {2}ada@example.com\n {2}twin/,
      ),
    });
  });

  test('an export restores into an empty store as the same bytes', async () => {
    const { stdout } = await run(['export']);
    const copy = { env: { WHOCOULD_DATA: scratchFolder() } };
    await whocould(['import', '--tenant', 'acme'], { ...copy, input: stdout });
    expect(stdout.split('\n')).toHaveLength(11);
    expect((await whocould(['export'], copy)).stdout).toBe(stdout);
  });

  test('rebuild leaves the answers as they were', async () => {
    expect((await run(['rebuild'])).stdout).toBe(
      'Rebuilt acme from 10 events. The feed needed 0 corrections.\n',
    );
    expect((await run(['check', ...CLEO, ...ON_THE_5TH])).stdout).toMatch(/^allow\n/);
  });
});

describe('output', () => {
  let env;
  const run = (...args) => whocould(args, { env });
  beforeAll(async () => {
    env = { WHOCOULD_DATA: scratchFolder() };
    await run('import', fileWith(ndjson(EVENTS)), '--tenant', 'acme');
  });

  test.each([
    [
      ['why', ...CLEO],
      'Their access was ended by role.revoked on 2025-01-09 00:00 UTC by Ada Brandt',
      'summary',
    ],
    [
      ['what', '--user', 'cleo', '--space', 'finance', ...ON_THE_5TH],
      /app\.open +Open apps +allow/,
      'label',
    ],
    [
      ['where', '--user', 'cleo', '--action', 'app.open', ...ON_THE_5TH],
      /finance +Finance +allow/,
      'spaceName',
    ],
    [['when', ...CLEO], '2025-01-02T00:00:00Z  2025-01-09T00:00:00Z  allow', 'from'],
    [
      ['diff', '--from', '2025-01-05', '--to', '2025-01-09'],
      /cleo +Cleo Marsh +Finance +\d+ actions/,
      'lost',
    ],
    [['changes', '--user', 'cleo'], 'Resume with --after', 'cursor'],
    [['events', '--actor', 'ada'], /7 +\S+ +role\.revoked +ada/, 'data'],
    [['policy'], /app\.open +Open apps +managed, shared/, 'label'],
    [
      ['policy', 'table', '--space-type', 'managed', '--table', 'analyzer'],
      /Open apps +yes\* +yes +- +yes/,
      'consumer',
    ],
    [
      ['policy', 'compare', 'qlik-cloud-1', 'qlik-cloud-2'],
      /sheet\.add-private +contributor +deny +allow/,
      'after',
    ],
  ])('%j has a table and a CSV', async (args, inTable, column) => {
    const [table, csv] = await Promise.all([run(...args), run(...args, '--format', 'csv')]);
    expect(table.stdout).toMatch(inTable);
    expect(parse(csv.stdout, { columns: true })[0][column]).toMatch(/\w/);
  });

  test('a hostile name stays text in a terminal, in a spreadsheet and in JSON', async () => {
    const [table, csv, json] = await Promise.all(
      ['table', 'csv', 'json'].map((format) => run('who', ...OPEN_FINANCE, '--format', format)),
    );
    expect(table.stdout).toContain('=cmd()\\u001b[2J\\u000a"x"');
    expect(parse(csv.stdout, { columns: true })[1].userName).toBe(`'${HOSTILE}`);
    expect(JSON.parse(json.stdout).items[1].userName).toBe(HOSTILE);
  });

  test.each([
    [0, ['check', ...CLEO], /^$/],
    [10, ['check', ...CLEO, '--exit-code'], /^$/],
    [11, ['check', '--user', 'eve', ...OPEN_FINANCE, '--exit-code'], /^$/],
    [2, ['check', '--user', 'cleo'], /required option '--action/],
    [2, ['check', ...CLEO, '--user', 'ada'], /more than once/],
    [2, ['check', ...CLEO, '--at', 'yesterday'], /not a date/],
    [2, ['import', 'no-such-file.json'], /Cannot read no-such-file.json/],
    [3, ['check', '--user', 'Cleo Mrash', ...OPEN_FINANCE], /Did you mean "cleo" \(Cleo Marsh\)/],
    [3, ['events', '--actor', 'aad'], /Did you mean "ada"/],
    [3, ['check', ...CLEO, '--tenant', 'acne'], /Did you mean "acme"/],
    [6, ['check', ...CLEO, '--url', 'http://127.0.0.1:1'], /needs a key/],
  ])('exit code %i for %j', async (code, args, stderr) => {
    expect(await run(...args)).toMatchObject({ code, stderr: expect.stringMatching(stderr) });
  });

  test('a reader that goes away stops no import, and changes no exit code', async () => {
    const unread = async (...args) => {
      const child = spawn(process.execPath, [MAIN, ...args, '--data', env.WHOCOULD_DATA], {
        stdio: ['ignore', 'pipe', 'ignore'],
      });
      child.stdout.destroy();
      return (await once(child, 'exit'))[0];
    };
    const files = ['a', 'b', 'c'].map((user) =>
      fileWith(ndjson([event(1, 'user.created', { user })])),
    );
    expect(await unread('import', ...files)).toBe(0);
    expect(await unread('why', ...CLEO, '--exit-code')).toBe(10);
    expect((await run('check', '--user', 'c', ...OPEN_FINANCE)).stdout).toContain('position 13');
  });

  test("an id that is also someone else's email comes with a warning", async () => {
    await run('import', fileWith(ndjson([event(1, 'user.created', { user: 'ada@example.com' })])));
    expect((await run('check', '--user', 'ada@example.com', ...OPEN_FINANCE)).stderr).toContain(
      'also a name or email of "ada"',
    );
  });

  test('verify trusts only the key that it is given, and no second key is made unasked', async () => {
    const env = { WHOCOULD_DATA: scratchFolder() };
    await whocould(['import'], { env, input: ndjson(finance()) });
    const stranger = new PublicKey(createPublicKey(newSigningKey())).toString();
    expect(await whocould(['verify', '--key', stranger], { env })).toMatchObject({ code: 8 });
    expect(await whocould(['verify'], { env })).toMatchObject({ code: 0 });
    rmSync(join(env.WHOCOULD_DATA, 'signing-key.pem'));
    expect(await whocould(['checkpoint'], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--signing-key-file'),
    });

    const input = ndjson([event(3, 'user.created', { user: 'late' })]);
    expect(await whocould(['import'], { env, input })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 event stored'),
      stderr: expect.stringContaining('stored, but not signed yet'),
    });
    expect(existsSync(join(env.WHOCOULD_DATA, 'signing-key.pem'))).toBe(false);
    const server = await startServer(env);
    await server.stop();
    expect(server.stderr).toContain('making a new signing key, though another has signed');
  });

  test('a mistyped folder is not taken for an empty ledger, and the editions need none', async () => {
    const data = join(scratchFolder(), 'typo');
    expect(await run('check', ...CLEO, '--data', data)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('no ledger in'),
    });
    expect(
      JSON.parse(
        (await whocould(['policy', '--format', 'json'], { env: { WHOCOULD_DATA: data } })).stdout,
      ).items,
    ).toHaveLength(272);
    expect(existsSync(data)).toBe(false);
  });
});

describe('the demo', () => {
  test("prints what the README shows, serves, and leaves the user's own data alone", async () => {
    const data = scratchFolder();
    const own = join(scratchFolder(), 'own');
    const demo = await startServer({ WHOCOULD_DATA: own }, ['demo', '--data', data]);
    const readme = readFileSync(join(__dirname, '../../README.md'), 'utf8');
    const shown = [...readme.matchAll(/```console\n(\$ whocould [^`]+)```/g)].map(
      ([, block]) => block,
    );
    expect(shown.length).toBeGreaterThan(0);
    for (const block of shown) {
      expect(demo.stdout.replaceAll(data, 'whocould-demo')).toContain(block);
    }
    const { body } = await demo
      .tenant('fernwick')
      .get('who', { space: 'company', action: 'app.open', at: '2025-12-31' });
    expect(body.items.length).toBeGreaterThan(200);
    expect(existsSync(own)).toBe(false);

    const again = await whocould(['demo', '--data', data, '--no-serve']);
    expect(demo.stdout).toContain(again.stdout);
  });
});
