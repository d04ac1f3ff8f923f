// Qlik's events are stored as received, so a corrected translation must reach the views that a release left.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { whocould } from '../support/processes';
import { folderWithSigningKey } from './stored-ledger';

const released = (name) => join(__dirname, '../fixtures/released', `qlik-${name}`);

test('a ledger of format 1 gives the corrected answers, verifies, and calls its packs outdated', async () => {
  const data = folderWithSigningKey();
  for (const name of ['log.sqlite', 'views.sqlite'])
    writeFileSync(join(data, name), gunzipSync(readFileSync(released(`${name}.gz`))));
  const run = (...args) => whocould(args, { env: { WHOCOULD_DATA: data } });
  const ask = async (...args) => JSON.parse((await run(...args, '--format', 'json')).stdout);

  const { items } = await ask('changes', '--user', 'admin', '--action', 'space.delete');
  expect(items).toMatchObject([
    { gained: ['space.delete'] },
    { lost: ['space.delete'], from: '2026-03-05T00:00:00.000Z', correction: true },
  ]);
  const who = await ask('who', '--space', 'finance', '--action', 'app.open', '--resource', 'memo');
  expect(who).toMatchObject({ items: [], shares: [], caveats: [{ kind: 'doubted-groups' }] });
  expect(await run('verify')).toMatchObject({ code: 0 });

  const key = readFileSync(released('pack.pub'), 'utf8').trim();
  for (const [name, correction] of [
    ['admin', 'sets to null'],
    ['note', 'share of a note'],
  ])
    expect(await run('verify', released(`${name}-pack.json`), '--key', key)).toMatchObject({
      code: 9,
      stderr: expect.stringContaining(correction),
    });
});
