import { text } from 'node:stream/consumers';
import { ReportService } from '@whocould/reports';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

let acme;
beforeAll(async () => {
  acme = await (
    await openLedger()
  ).tenantWith([
    ...finance(),
    event(3, 'group.updated', { group: 'audit', name: 'Auditors' }),
    event(3, 'role.granted', { space: 'finance', group: 'audit', roles: ['contributor'] }),
    event(3, 'group.member-added', { group: 'staff', subgroup: 'audit' }),
    event(
      12,
      'group.member-added',
      { group: 'audit', user: 'cleo', until: day(15) },
      { userid: 'ada' },
    ),
    event(13, 'group.member-added', { group: 'audit', subgroup: 'interns' }),
    event(20, 'group.deleted', { group: 'audit' }),
    event(4, 'app.created', { app: 'a1', name: 'Budget', space: 'finance', owner: 'ada' }),
    event(4, 'app.created', { app: 'a2', name: 'Travel', space: 'finance' }),
  ]);
});

test('sentences use the zone that was asked for, and name it', async () => {
  const ask = (tz) => acme.ask('why', { ...CLEO_OPENS, at: '2025-01-10', tz });
  expect((await ask('Europe/Oslo')).summary).toEqual([
    'Cleo Marsh could not open apps (app.open) in Finance on 2025-01-10 00:00 Europe/Oslo.',
    expect.any(String),
    'Their access was ended by role.revoked on 2025-01-09 01:00 Europe/Oslo by Ada Brandt (event 7).',
    expect.stringContaining('Europe/Oslo'),
  ]);
  expect((await ask(undefined)).summary[0]).toContain('2025-01-10 00:00 UTC');
  const { caveats } = await acme.ask('check', {
    ...CLEO_OPENS,
    at: '2024-01-01',
    tz: 'America/Lima',
  });
  expect(caveats[0].message).toContain('begins on 2024-12-31 19:00 America/Lima');
  const repeated = await acme.ask('why', {
    ...CLEO_OPENS,
    at: '2025-10-26T00:30:00Z',
    tz: 'Europe/Oslo',
  });
  expect(repeated.summary[0]).toContain('2025-10-26 02:30 (+02:00) Europe/Oslo');
});

test.each([
  ['html', '<td>2025-01-02 09:00 Asia/Tokyo</td>', 'Asia/Tokyo'],
  ['csv', ',2025-01-02T09:00:00.000+09:00,', 'Asia/Tokyo'],
  ['json', `"since":"${day(2)}"`, 'UTC'],
])('a report in %s says in which zone its times are', async (format, cell, note) => {
  const parameters = { at: '2025-01-05', tz: 'Asia/Tokyo', format };
  const { content } = await acme.app
    .get(ReportService)
    .run(acme.name, 'access-review', { parameters, by: 'test' });
  const report = await text(content);
  expect(report).toContain(cell);
  expect(report).toContain(`The rows show times in ${note}.`);
});

test('plain sentences have no name of a role, an action or an event', async () => {
  const said = async (at) =>
    (await acme.ask('why', { ...CLEO_OPENS, at, plain: true })).summary.join(' ');
  expect(await said(day(5))).toMatch(
    /could open apps in Finance.*the role "Can view", granted.*"Has restricted view"/,
  );
  expect(await said(day(10))).toContain('ended by a change on');
  expect((await said(day(5))) + (await said(day(10)))).not.toMatch(
    /consumer|facilitator|app\.open|role\.revoked/,
  );
});

test('a difference can say which role came or went, and why', async () => {
  const explained = async (from, to) =>
    (await acme.ask('diff', { user: 'cleo', from: day(from), to: day(to), explain: true })).items;
  expect(await explained(5, 10)).toMatchObject([
    {
      rolesBefore: ['consumer'],
      rolesAfter: [],
      summary: 'Lost Can view in Finance: roles were revoked by Ada Brandt on 2025-01-09 00:00 UTC',
    },
  ]);
  expect((await explained(5, 13))[0].summary).toMatch(
    /^Went from Can view to Can contribute.*added to the group Auditors.*after 1 earlier change$/,
  );
});

test("a group's members, parents and roles end with their dates or with the group", async () => {
  const { parents, roles, groupName } = await acme.ask('group', { group: 'audit' });
  expect([groupName, parents, roles]).toMatchObject([
    'Auditors',
    [{ value: 'staff', from: day(3), to: day(20) }],
    [{ role: 'contributor', spaceName: 'Finance', from: day(3), to: day(20) }],
  ]);
  expect(await acme.all('group', { group: 'audit' }, 1)).toMatchObject([
    { kind: 'user', name: 'Cleo Marsh', spans: [{ from: day(12), to: day(15) }] },
    { kind: 'group', id: 'interns', spans: [{ from: day(13), to: day(20) }] },
  ]);
  expect((await failureOf(acme.ask('group', { group: 'adit' }))).code).toBe('unknown-group');
});

test('apps can be listed and searched', async () => {
  expect((await acme.all('apps', {}, 1)).map(({ resource }) => resource)).toEqual(['a1', 'a2']);
  expect(await acme.all('apps', { text: 'BUD', at: day(5) })).toMatchObject([
    { resourceName: 'Budget', spaceName: 'Finance', ownerName: 'Ada Brandt', exists: true },
  ]);
});

test('the log can be read from its end, with what each event is about', async () => {
  const entries = await acme.all('events', { user: 'cleo', newestFirst: true, explain: true }, 2);
  expect(entries.map(({ position }) => position)).toEqual([11, 7, 6, 4, 2]);
  expect(entries[2].explained).toEqual({
    type: 'role.granted',
    time: day(2),
    actor: 'ada',
    actorName: 'Ada Brandt',
    about: ['Cleo Marsh', 'Finance', 'Can view'],
  });
});
