import { gzipSync } from 'node:zlib';
import { auditOf, verifyPack } from '../support/audit';
import { day, event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { codeTenant, readers, table } from '../support/lists';
import { workbook } from '../support/workbook';

let ledger, tenant;
beforeAll(async () => (ledger = await openLedger()));
beforeEach(async () => (tenant = await codeTenant(ledger)));

const crowd = (count) => Array.from({ length: count }, (_, n) => `u${String(n).padStart(3, '0')}`);
const pulls = (user, date) => ({ user, space: 'app', action: 'pull', at: day(date) });
const head = () => ledger.store.log.head(tenant.name);

test('what a later date lacks ends then, and the time between carries a caveat', async () => {
  await tenant.list(10, readers(['ann', 'bob']));
  const { list } = await tenant.list(20, gzipSync(readers(['ANN', 'cy'])));
  expect(list).toMatchObject({ rows: 2, added: 1, removed: 1, heldBack: 0 });
  expect([await tenant.allowed(19), await tenant.allowed(20)]).toEqual([
    ['ann', 'bob'],
    ['ann', 'cy'],
  ]);
  const caveatsOn = (user, date) => tenant.caveats('check', pulls(user, date));
  expect(await caveatsOn('bob', 15)).toEqual(['between-lists']);
  expect(await caveatsOn('cy', 15)).toEqual(['not-yet-on-record', 'between-lists']);
  for (const [user, date] of [
    ['ann', 15],
    ['bob', 10],
    ['bob', 20],
  ])
    expect(await caveatsOn(user, date)).toEqual([]);
  expect(await tenant.caveats('diff', { from: day(10), to: day(20) })).toEqual([]);
  expect((await tenant.ask('why', pulls('bob', 20))).summary.join()).toContain(
    'ended by list.row-removed no later than 2025-01-20 00:00 UTC, as found by the list hr',
  );
});

test('the log grows with what changed, also with licences, names and dates in every row', async () => {
  const rows = (users) =>
    table(
      'user,name,space,role,from',
      users.map((user) => `${user},Name ${user},app,read,2024-01-01`),
    );
  await tenant.list(1, rows(crowd(300)));
  const before = await head();
  for (let month = 1; month <= 5; month++)
    await tenant.list(1 + month, rows(crowd(300).slice(month)));
  expect((await head()) - before).toBe(5 * 3);
  expect(await tenant.list(6, rows(crowd(300).slice(5)))).toMatchObject({ accepted: 0 });
});

test('a mass removal is held back, doubted in the answers, and made once confirmed', async () => {
  await tenant.list(10, readers(crowd(30)));
  const cut = readers([...crowd(5), 'new']);
  expect(await tenant.list(20, cut)).toMatchObject({
    list: { heldBack: 25, removed: 0, added: 1 },
    warnings: [expect.stringMatching(/lacks 25 of 30 grants.*--confirm-removals/)],
  });
  expect(await tenant.allowed(25)).toHaveLength(31);
  expect(await tenant.caveats('check', pulls('u029', 25))).toEqual(['doubted-list']);
  expect(await tenant.findings('doubted-list')).toHaveLength(1);
  expect((await tenant.list(20, cut)).list.heldBack).toBe(25);

  const confirmed = await tenant.list(20, cut, { confirmRemovals: true });
  expect(confirmed.list).toMatchObject({ heldBack: 0, removed: 25 });
  expect(await tenant.allowed(25)).toHaveLength(6);
  expect(await tenant.caveats('check', pulls('u029', 25))).toEqual([]);
  expect(await tenant.retract({ import: 'last' })).toMatchObject({ heldBack: 25 });
  expect(await tenant.allowed(25)).toHaveLength(31);
});

test('confirming an earlier list covers the removals that it reveals, and no older doubt', async () => {
  await tenant.list(20, readers(crowd(5)));
  expect((await tenant.list(10, readers(crowd(30)))).list.heldBack).toBe(25);
  await tenant.list(10, readers(crowd(30)), { confirmRemovals: true });
  expect(await tenant.allowed(20)).toHaveLength(5);

  await tenant.list(40, readers(['u000']));
  await tenant.list(30, readers(crowd(6)), { confirmRemovals: true });
  expect(await tenant.allowed(40)).toHaveLength(6);
});

test('a file that was forgotten is doubted, however few its rows', async () => {
  const grants = table('group,space,role', ['team,app,read']);
  await tenant.list(10, [grants, table('user,group', ['ann,team'])]);
  expect((await tenant.list(20, grants)).list.heldBack).toBe(1);
  expect((await tenant.list(20, [grants, table('user,group', [])])).list.heldBack).toBe(0);
  expect(await tenant.allowed(20)).toEqual([]);
});

test('why shows a chain of groups from the sheets of one workbook, and its pack verifies', async () => {
  await tenant.list(
    10,
    await workbook(
      [
        ['group', 'space', 'role'],
        ['top', 'app', 'admin'],
      ],
      [
        ['user', 'group'],
        ['ann', 'low'],
      ],
      [
        ['group', 'parent_group'],
        ['low', 'mid'],
        ['mid', 'top'],
        ['top', 'low'],
      ],
    ),
  );
  const { routes, summary } = await tenant.ask('why', pulls('ann', 11));
  expect(routes).toMatchObject([
    { role: 'admin', permits: true, chain: ['low', 'mid', 'top'].map((group) => ({ group })) },
  ]);
  expect(summary[1]).toMatch(
    /added to the group low.*low was added to the group mid.*includes write and read/,
  );
  const audit = await auditOf(ledger);
  const { items, columns } = await audit.report(tenant, 'privileged-access', { at: day(11) });
  expect(items).toMatchObject([{ user: 'ann', group: 'top', via: ['low', 'mid'] }]);
  expect(columns).not.toContain('licence');
  const pack = await audit.pack(tenant, 'why', pulls('ann', 11));
  expect((await verifyPack(pack, audit.keys)).replayed.summary).toEqual(summary);
});

test("a row's own dates count, before the list and after it", async () => {
  const rows = ['ann,app,read,2025-01-03,2025-01-24', 'bob,app,read,2025-01-02,2025-01-04'];
  await tenant.list(10, table('user,space,role,from,to', rows));
  const intervals = async (user) =>
    (await tenant.ask('when', { ...pulls(user, 1), at: undefined })).items;
  expect(await intervals('ann')).toMatchObject([{ from: day(3), to: day(25), decision: 'allow' }]);
  expect(await intervals('bob')).toMatchObject([{ from: day(2), to: day(5) }]);
});

test('a list gives a licence again that an event had ended', async () => {
  const qlik = await codeTenant(ledger);
  await qlik.adopt({ edition: 'qlik-cloud-1' });
  const rows = table('user,space,role,licence,space_type', ['ann,app,consumer,analyzer,managed']);
  await qlik.list(10, rows);
  await qlik.record([event(15, 'licence.revoked', { user: 'ann' })]);
  await qlik.list(20, rows);
  const opens = (date) => qlik.allowed(date, { action: 'app.open' });
  expect([await opens(10), await opens(15), await opens(20)]).toEqual([['ann'], [], ['ann']]);
});

test('one row of one date can be taken back, and the later dates stay as they were', async () => {
  await tenant.list(10, readers(['ann', 'bob']));
  await tenant.list(20, readers(['ann', 'bob']));
  const [{ position }] = await tenant.all('events', { user: 'bob' });
  await tenant.retract({ positions: String(position) });
  expect([await tenant.allowed(10), await tenant.allowed(20)]).toEqual([['ann'], ['ann', 'bob']]);
});

test.each([
  ['no date', readers(['a']), { asOf: undefined }, /needs --as-of/],
  ['skipped rows', readers(['a']), { skipInvalid: true }, /cannot skip rows/],
  ['a bad row', [readers(['a']), readers(['b', ''])], {}, /^1.csv: 1 row cannot be accepted/],
  ['events', JSON.stringify(event(1, 'user.created', { user: 'a' })), {}, /holds events/],
  ['two owners', table('user,space,role', ['a,s,owner', 'b,s,owner']), {}, /two owners/],
  ['a later start', table('user,group,from', ['a,g,2025-06-01']), {}, /cannot be accepted/],
  [
    'groups nested too deep',
    table(
      'group,parent_group',
      crowd(101).map((_, n) => `g${n + 1},g${n}`),
    ),
    {},
    /"g101" is nested more than 100 deep/,
  ],
])('a list with %s is refused whole', async (_fault, contents, options, cause) => {
  expect((await failureOf(tenant.list(10, contents, options))).message).toMatch(cause);
  expect(await head()).toBe(1);
});

test('events are followed past the depth that a table may have, and doctor says so', async () => {
  await tenant.record([
    event(1, 'space.created', { space: 'app', type: 'repo' }),
    event(1, 'role.granted', { space: 'app', group: 'g0', roles: ['read'] }),
    event(1, 'group.member-added', { group: 'g300', user: 'ann' }),
    ...crowd(300).map((_, n) =>
      event(1, 'group.member-added', { group: `g${n}`, subgroup: `g${n + 1}` }),
    ),
  ]);
  expect((await tenant.ask('why', pulls('ann', 2))).routes[0].chain).toHaveLength(301);
  expect(await tenant.findings('deep-nesting')).toHaveLength(1);
});

test('only the ledger writes or retracts the events of a list, but an export restores them', async () => {
  await tenant.list(10, readers(['ann']));
  const [, { event: taken }] = await tenant.all('events', {}, 100);
  const retraction = event(1, 'event.retracted', {
    source: taken.source,
    id: taken.id,
    reason: 'No',
  });
  for (const each of [{ ...taken, id: 'mine' }, retraction])
    expect(await failureOf(tenant.append([each]))).toMatchObject({ code: 'invalid-events' });

  const copy = ledger.tenant();
  const lines = (await tenant.all('events', {}, 100)).map(({ event, position, recordedAt }) =>
    JSON.stringify({ event, position, recordedAt }),
  );
  await copy.importFile(lines.join('\n'));
  await copy.importFile(readers(['bob']), { list: 'hr', asOf: Date.parse(day(20)) });
  expect([await copy.decide(pulls('ann', 10)), await copy.decide(pulls('ann', 20))]).toEqual([
    'allow',
    'deny',
  ]);
});

test('dated files without a list say how to end what they lack, in either order', async () => {
  const dated = (date, users) =>
    tenant.importFile(readers(users), { asOf: Date.parse(day(date)), spaceType: 'repo' });
  await dated(20, ['ann', 'bob']);
  expect((await dated(30, ['ann'])).warnings.join()).toMatch(
    /lacks 1 row of import 2.*"bob".*--list/,
  );
  expect((await dated(10, ['ann', 'bob', 'cy'])).warnings.join()).toMatch(
    /later import 2 lacks 1 row/,
  );
  expect(await tenant.findings('import-conflict')).toHaveLength(2);
  await tenant.retract({ import: '2' });
  expect(await tenant.findings('import-conflict')).toEqual([]);
  const refusal = await failureOf(tenant.importFile(readers(['ann']), { confirmRemovals: true }));
  expect(refusal.message).toMatch(/--confirm-removals is for a whole list/);
});
