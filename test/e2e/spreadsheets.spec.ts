import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KEY, MAIN, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

const FILE = "Hvem;Hvor;Ann's level;Fra\nann;F;Viewer;2025-01-02\n";
const MAPPING = ['Hvem=user', 'Hvor=space', "Ann's level=role", 'Fra=from'];
let server, file;
beforeAll(async () => {
  server = await startServer({ WHOCOULD_DATA: scratchFolder() });
  writeFileSync((file = join(scratchFolder(), 'my export.csv')), FILE);
});

test.each([
  ['local data', () => ['--data', scratchFolder()]],
  ['a server, as a list', () => ['--url', server.url, '--list', 'hr', '--as-of', '2025-06-01']],
])('the suggested command works in a shell, on %s', async (_where, flags) => {
  const env = { WHOCOULD_KEY: KEY };
  const { code, stderr } = await whocould(
    ['import', file, '--tenant', 'acme', '--map-value', 'role:Viewer=consumer', ...flags()],
    { env },
  );
  expect(code).toBe(2);
  const command = /^ {2}whocould (import .*)$/m.exec(stderr)[1];
  const printed = execFileSync(
    '/bin/sh',
    ['-c', `"$0" "$1" ${command} --save-mapping crm 2>&1`, process.execPath, MAIN],
    { env },
  ).toString();
  expect(printed).toMatch(/This created the tenant "acme".*Added 1 user: "ann"/s);
});

test('a key without the scope read learns nothing of the ledger from a dry run', async () => {
  const acme = server.tenant('acme');
  expect((await acme.get('mappings')).body.items).toMatchObject([
    { name: 'crm', options: { map: expect.arrayContaining(MAPPING) } },
  ]);
  const { key } = (
    await server.request('/v1/keys', {
      method: 'POST',
      body: JSON.stringify({ name: 'feed', scopes: ['ingest'], tenants: ['acme'] }),
    })
  ).body;
  expect(key).toBeDefined();
  const dryRun = async (init) =>
    (
      await acme.post(
        'imports',
        FILE.replace('ann;F', 'ANN;G'),
        { mapping: 'crm', dryRun: true, showChanges: true },
        init,
      )
    ).body;
  expect(await dryRun()).toMatchObject({
    ids: { matched: [{ id: 'ann' }] },
    changes: { items: [{ user: 'ann', space: 'G' }] },
  });
  const blind = await dryRun({ key });
  expect(blind.accepted).toBe(1);
  expect(JSON.stringify(blind)).not.toContain('"ann"');
});
