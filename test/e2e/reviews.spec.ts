import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { company, ndjson } from '../support/events';
import { KEY, startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

let server, acme, data, folder;
beforeAll(async () => {
  data = scratchFolder();
  folder = scratchFolder();
  server = await startServer({ WHOCOULD_DATA: data });
  acme = server.tenant('acme');
  await acme.post('events', ndjson(company()));
});

test('the routes are those of the contract, and refuse bad input with its place', async () => {
  const { id } = (
    await acme.post('reviews', { name: 'Q1', spaces: ['finance'], due: '2099-01-01T00:00:00Z' })
  ).body;
  const cleo = async () =>
    (await acme.get(`reviews/${id}/items`)).body.items.find(({ user }) => user === 'cleo');
  const item = (await cleo()).id;
  expect(await cleo()).toMatchObject({
    space: 'finance',
    reviewer: 'ada',
    decision: null,
    removal: null,
  });

  for (const [route, body, status, detail] of [
    ['reviews', { name: 'Q1' }, 400, 'due is required'],
    ['reviews', { name: 'Q1', due: 'soon' }, 400, 'not a date'],
    ['reviews', { name: 'Q1', due: '2099-01-01', spaces: ['finanse'] }, 404, 'Did you mean'],
    ['reviews/r0/close', '', 404, 'no review'],
    [`reviews/${id}/decisions`, { item }, 400, 'must be a list'],
    [`reviews/${id}/decisions`, [{ item, decision: 'approve' }], 400, '"keep" or "revoke"'],
    [`reviews/${id}/workbook`, 'a,b\n1,2\n', 400, 'Item and Decision'],
  ])
    expect(await acme.post(route, body)).toMatchObject({
      status,
      body: { detail: expect.stringContaining(detail) },
    });

  const decisions = [{ item, decision: 'revoke', reason: 'Moved' }];
  expect((await acme.post(`reviews/${id}/decisions`, decisions)).body).toMatchObject({
    recorded: 1,
  });
  expect(await cleo()).toMatchObject({ decision: 'revoke', removal: 'pending' });
  expect((await acme.post(`reviews/${id}/close`, '')).body).toMatchObject({ status: 'closed' });
  expect(await acme.post(`reviews/${id}/decisions`, decisions)).toMatchObject({
    status: 409,
    body: { code: 'review-closed' },
  });
});

test.each([
  ['on local data', () => ({ WHOCOULD_DATA: data })],
  ['through a server', () => ({ WHOCOULD_URL: server.url, WHOCOULD_KEY: KEY })],
])('the command runs a review and the report of leavers %s', async (_way, variables) => {
  async function run(line, code = 0) {
    const result = await whocould(line.split(' '), { env: variables(), cwd: folder });
    expect([line, result.code, result.stderr]).toEqual([line, code, expect.any(String)]);
    return result.stdout;
  }
  const { id } = JSON.parse(
    await run(
      'review start --name Q2 --due 2099-01-01 --space Finance --deputy ben@example.com --format json',
    ),
  );
  writeFileSync(join(folder, 'ada.csv'), `Item,Decision\n${id}-3,revoke\n`);
  expect(await run(`review submit ${id} ada.csv`)).toContain('Recorded 1 decision.');
  expect(await run(`review removals ${id}`)).toMatch(
    /1 pending[^]*Cleo Marsh +Finance +pending +Remove/,
  );
  expect(await run(`review close ${id}`)).toMatch(
    /is closed[^]*5 items: 0 kept, 1 revoked, 4 undecided[^]*Ben Okafor/,
  );
  await run(`review keep ${id} ${id}-4`, 4);
  await run(`review package ${id} --output q2.zip`);
  const { publicKey } = (await acme.get('checkpoint')).body;
  expect(await run(`verify q2.zip --key ${publicKey}`)).toContain('1 revoked, 4 undecided');

  writeFileSync(join(folder, 'hr.csv'), 'Mail,Gone\ncleo@example.com,2025-01-09\n');
  expect(await run('report leavers --roster hr.csv --map Gone=last_day --tz Europe/Oslo')).toMatch(
    /kept-access,cleo,.*2025-01-10T00:00:00.000\+01:00/,
  );
});
