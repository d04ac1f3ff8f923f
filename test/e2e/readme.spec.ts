import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KEY, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

const ROOT = join(__dirname, '../..');
const [, SESSION] = /## Your own events[^]*?```console\n([^]*?)```/.exec(
  readFileSync(join(ROOT, 'README.md'), 'utf8'),
);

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
  const env = await variables();
  const steps = SESSION.split(/^\$ npx whocould /m).slice(1);
  expect(steps.length).toBeGreaterThan(4);
  for (const step of steps) {
    const [line, ...shown] = step.split('\n');
    const args = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    const { code, stdout, stderr } = await whocould(args, { env, cwd: ROOT });
    expect([line, code, (stderr + stdout).trim()]).toEqual([line, 0, shown.join('\n').trim()]);
  }
});
