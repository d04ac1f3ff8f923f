// Imports dated exports of Kubernetes' teams as they are, and holds the answers against those kept beside them.
// CONFORMANCE_CHECK=path/to/check.mjs DATES=24 SEED=2 npm run test:conformance -- kubernetes
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { event } from './support/events';
import { allItems, KEY, startServer, whocould } from './support/processes';
import { scratchFolder } from './support/scratch';

const { CONFORMANCE_CHECK, DATES = '3', SEED = '1' } = process.env;
const ROLES = ['read', 'triage', 'write', 'maintain', 'admin'];

/** One action for each role, so that `who` lists the holders of exactly that role. */
const POLICY = {
  name: 'github',
  spaceTypes: [{ name: 'repo', roles: ROLES }],
  actions: ROLES.map((name) => ({ name })),
  rules: ROLES.map((role) => ({ spaceType: 'repo', action: role, allow: [role] })),
};

test('dated exports in shuffled order give the expected holders and members', async () => {
  if (!CONFORMANCE_CHECK) throw new Error('Set CONFORMANCE_CHECK to the path of the check.');
  const folder = join(CONFORMANCE_CHECK, '../../kubernetes');
  const expected = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  const count = { minLength: Number(DATES), maxLength: Number(DATES) };
  const all = readdirSync(join(folder, 'snapshots'));
  const [dates] = fc.sample(fc.shuffledSubarray(all, count), { seed: Number(SEED), numRuns: 1 });

  const server = await startServer({ WHOCOULD_DATA: scratchFolder() });
  const tenant = server.tenant('kubernetes');
  const env = { WHOCOULD_URL: server.url, WHOCOULD_KEY: KEY };
  const run = (args, input) => whocould([...args, '--tenant', tenant.name], { env, input });
  expect(await run(['policy', 'adopt', '-'], JSON.stringify(POLICY))).toMatchObject({ code: 0 });
  for (const date of dates) {
    const files = ['grants', 'members', 'teams'].map((name) =>
      join(folder, 'snapshots', date, `${name}.csv.gz`),
    );
    const args = ['import', ...files, '--list', 'org', '--as-of', date];
    let outcome = await run(args);
    if (outcome.code === 7) outcome = await run([...args, '--confirm-removals']);
    expect(outcome).toMatchObject({ code: 0 });
  }

  // A group's members are read from a space that only this group has a role in.
  const holders = expected('expected.json');
  const members = expected('expected-groups.json');
  const groups = [...new Set(dates.flatMap((date) => Object.keys(members[date])))];
  const repos = Object.keys(holders[dates[0]]);
  const { position } = (
    await tenant.post('events', [
      ...[...repos, ...groups.map((group) => `of ${group}`)].map((space) =>
        event('2018-01-01T00:00:00Z', 'space.updated', { space, type: 'repo' }),
      ),
      ...groups.map((group) =>
        event('2018-01-01T00:00:00Z', 'role.granted', {
          space: `of ${group}`,
          group,
          roles: ['read'],
        }),
      ),
    ])
  ).body;
  const who = async (space, action, at) =>
    (await allItems(tenant, 'who', { space, action, at, minPosition: position }))
      .map(({ user, decision }) => (decision === 'allow' ? user.toLowerCase() : `${user}?`))
      .sort();

  let compared = 0;
  for (const date of dates) {
    const wanted = [
      ...Object.entries(holders[date]).flatMap(([repo, roles]) =>
        ROLES.map((role) => [repo, role, roles[role] ?? []]),
      ),
      ...Object.entries(members[date]).map(([group, handles]) => [`of ${group}`, 'read', handles]),
    ];
    for (const [space, role, handles] of wanted)
      expect([date, space, role, await who(space, role, date)]).toEqual([
        date,
        space,
        role,
        handles,
      ]);
    compared += wanted.length;
  }
  process.stdout.write(
    `Kubernetes: ${compared} lists at ${dates.length} dates agree, from ${position} events\n`,
  );
  expect(await server.stop()).toBe(0);
}, 3_600_000);
