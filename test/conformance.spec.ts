// Holds a real server on each kind of store against a conformance check kept outside the project.
// CONFORMANCE_CHECK=path/to/check.mjs SEEDS=20 npm run test:conformance
import { execFile } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { isValidConsistencyProof, isValidInclusionProof } from '@whocould/evidence';
import { startStandIn } from './support/eventstore-stand-in';
import { scratchDatabase } from './support/postgres';
import { KEY, startServer } from './support/processes';
import { scratchFolder } from './support/scratch';

const { CONFORMANCE_CHECK, SEEDS = '1', KINDS = 'tangle,knot' } = process.env;

test.each([
  ['SQLite', 100, async () => ({})],
  ['PostgreSQL', 200, async () => ({ WHOCOULD_DATABASE_URL: await scratchDatabase() })],
  [
    'the EventStoreDB stand-in',
    300,
    async () => ({ WHOCOULD_EVENTSTORE_URL: (await startStandIn()).url }),
  ],
])(
  'the server conforms on %s',
  async (name, firstSeed, settings) => {
    if (!CONFORMANCE_CHECK) throw new Error('Set CONFORMANCE_CHECK to the path of the check.');
    const server = await startServer({ WHOCOULD_DATA: scratchFolder(), ...(await settings()) });
    // The check runs only when it is called by its real path, and not through a link.
    const args = [realpathSync(CONFORMANCE_CHECK), server.url, String(firstSeed), SEEDS];
    const env = { ...process.env, WHOCOULD_ADMIN_KEY: KEY };
    for (const kind of KINDS.split(',')) {
      const { stdout } = await promisify(execFile)(process.execPath, [...args, kind], {
        env,
      }).catch((error) => error);
      process.stdout.write(`Conformance on ${name}, ${kind} (${stdout.trim()})\n`);
      expect(stdout.trim()).toMatch(/^[1-9]\d* passed, 0 failed$/);
    }
    expect(await server.stop()).toBe(0);
  },
  3_600_000,
);

test('proof verification agrees with the vectors of transparency-dev/merkle', () => {
  const { inclusion, consistency } = JSON.parse(
    readFileSync(join(CONFORMANCE_CHECK, '../../vectors/merkle.json'), 'utf8'),
  );
  const bytes = (base64) => Buffer.from(base64 ?? '', 'base64');
  const head = (size, root) => ({ size, root: bytes(root) });
  const wrong = [
    ...inclusion.filter(
      (v) =>
        v.wantErr ===
        isValidInclusionProof(
          bytes(v.leafHash),
          v.leafIdx,
          (v.proof ?? []).map(bytes),
          head(v.treeSize, v.root),
        ),
    ),
    ...consistency.filter(
      (v) =>
        v.wantErr ===
        isValidConsistencyProof(
          head(v.size1, v.root1),
          head(v.size2, v.root2),
          (v.proof ?? []).map(bytes),
        ),
    ),
  ];
  expect([inclusion.length + consistency.length, wrong]).toEqual([196, []]);
});
