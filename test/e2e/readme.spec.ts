import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KEY, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

const ROOT = join(__dirname, '../..');
const consoleBlocksIn = (text) =>
  [...text.matchAll(/```console\n([^]*?)```/g)].map(([, block]) => block);
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

async function expectToPrintWhatItShows(session, env) {
  const steps = session.split(/^\$ npx whocould /m).slice(1);
  expect(steps.length).toBeGreaterThan(4);
  for (const step of steps) {
    const [line, ...shown] = step.split('\n');
    const args = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    const { code, stdout, stderr } = await whocould(args, { env, cwd: ROOT });
    expect([line, code, (stderr + stdout).trim()]).toEqual([line, 0, shown.join('\n').trim()]);
  }
}

test.each([
  ['on local data', async () => ({ WHOCOULD_DATA: scratchFolder() })],
  [
    'through a server',
    async () => ({
      WHOCOULD_URL: (await startServer({ WHOCOULD_DATA: scratchFolder() })).url,
      WHOCOULD_KEY: KEY,
    }),
  ],
])("the README's exports, question and undo print what it shows, %s", async (_way, variables) => {
  const [session] = consoleBlocksIn(read('README.md').split('## Your own events')[1]);
  await expectToPrintWhatItShows(session, await variables());
});

test('the getting-started walk prints what it shows', () =>
  expectToPrintWhatItShows(consoleBlocksIn(read('docs/getting-started.md')).join(''), {
    WHOCOULD_DATA: scratchFolder(),
  }));
