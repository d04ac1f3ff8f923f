import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { CODE, codeTenant, fixture, importing, table } from '../support/lists';

let ledger, now;
beforeAll(async () => (ledger = await openLedger(undefined, { clock: () => now })));
beforeEach(() => (now = Date.UTC(2026, 0, 1)));

const UTC = { tz: 'UTC', spaceType: 'repo' };
const rows = (...lines) => table('user,space,role,from,to', lines);
const intervalsOf = async (tenant, asked) =>
  (await tenant.all('when', { user: 'ann', space: 'app', action: 'pull', ...asked })).map(
    ({ from, to }) => [from.slice(0, 10), to?.slice(0, 10) ?? null],
  );

describe.each([
  ['as given', (files) => files],
  ['the other way round', (files) => files.toReversed()],
])('two files, imported %s', (_order, inOrder) => {
  test.each([
    [
      'a short row within an open one',
      ['2025-02-01,'],
      ['2025-06-01,2025-06-14'],
      [['2025-02-01', null]],
    ],
    [
      'two quarters',
      ['2025-01-01,2025-03-31'],
      ['2025-04-01,2025-06-30'],
      [['2025-01-01', '2025-07-01']],
    ],
    [
      'a later end',
      ['2025-01-01,2025-03-31'],
      ['2025-01-01,2025-06-30'],
      [['2025-01-01', '2025-07-01']],
    ],
    [
      'an end filled in',
      ['2025-01-01,'],
      ['2025-01-01,2025-03-31'],
      [['2025-01-01', '2025-04-01']],
    ],
    [
      'a quarter again, beside the open row that follows it',
      ['2025-01-01,2025-03-31', '2025-04-01,'],
      ['2025-01-01,2025-03-31'],
      [['2025-01-01', null]],
    ],
    ['an end in the future', [], ['2025-01-01,2030-12-31'], [['2025-01-01', '2031-01-01']]],
  ])('%s', async (_case, first, second, wanted) => {
    for (const role of ['read', 'owner']) {
      const tenant = await codeTenant(ledger);
      for (const file of inOrder([first, second]))
        await tenant.importFile(rows(...file.map((dates) => `ann,app,${role},${dates}`)), UTC);
      expect([role, await intervalsOf(tenant)]).toEqual([role, wanted]);
    }
  });

  test('the overlapping samples', async () => {
    const tenant = ledger.tenant();
    await tenant.importFile(fixture('sheets/apps-policy.ndjson'));
    for (const name of inOrder(['open', 'short']))
      await tenant.importFile(fixture(`sheets/overlap-${name}.csv`));
    expect(await intervalsOf(tenant, { space: 'crm', action: 'read' })).toEqual([
      ['2025-02-01', null],
    ]);
  });
});

test('why says that a grant ran out, and the feed told of it from the start', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.importFile(rows('ann,app,read,2025-01-01,2030-12-31'), UTC);
  const why = await tenant.ask('why', {
    user: 'ann',
    space: 'app',
    action: 'pull',
    at: '2031-02-01',
  });
  expect(why).toMatchObject({
    expiredAt: '2031-01-01T00:00:00.000Z',
    endedBy: { type: 'role.granted' },
  });
  expect(why.summary.join()).toContain('Their access ran out on 2031-01-01 00:00 UTC');
  expect(await tenant.all('changes')).toMatchObject([
    { to: '2031-01-01T00:00:00.000Z', gained: ['pull'] },
  ]);
});

test('a start in the future is scheduled, and adds nothing again once it has come', async () => {
  const tenant = await codeTenant(ledger);
  const file = rows('ann,app,read,2026-06-01,');
  expect((await tenant.importFile(file, UTC)).warnings.join()).toContain(
    'Scheduled for the future',
  );
  expect(await intervalsOf(tenant)).toEqual([['2026-06-01', null]]);
  now = Date.UTC(2027, 0, 1);
  expect(await tenant.importFile(file, UTC)).toMatchObject({ accepted: 0 });
});

test.each([
  [{ time: '2026-06-01T00:00:00Z' }, 'time', /a day ahead/],
  [{ time: '2036-01-02T00:00:00Z', scheduled: true }, 'time', /10 years ahead/],
  [{ data: { group: 'g', user: 'a', until: day(5) } }, 'data.until', /later than time/],
  [{ data: { group: 'g', user: 'a', subgroup: 'h' } }, 'data.user', /together with "subgroup"/],
])('an event with %j is refused', async (more, field, message) => {
  const bad = event(5, 'group.member-added', { group: 'g', user: 'a' }, more);
  const { details } = await failureOf(ledger.tenant().append([bad]));
  expect(details.errors).toMatchObject([{ field, message: expect.stringMatching(message) }]);
});

test('a file that format 1 imported adds nothing', async () => {
  now = Date.UTC(2030, 0, 1);
  const tenant = ledger.tenant();
  const { accepted } = await tenant.importFile(fixture('released/holdings-export.ndjson'));
  const again = await tenant.importFile(fixture('released/holdings.csv'), { tz: 'UTC' });
  expect(again).toMatchObject({ accepted: 0, duplicates: accepted });
  expect(again.warnings.join()).not.toMatch(/The ledger/);
});

test('several hold owner where the policy lets them', async () => {
  const tenant = importing(ledger, ledger.tenant());
  await tenant.adopt({ ...CODE, multipleOwners: true });
  await tenant.importFile(fixture('sheets/two-owners.csv'), UTC);
  expect(await tenant.allowed(100, { space: 'crm' })).toEqual(['ann', 'bob']);
});

describe('where the ledger disagrees with a file', () => {
  const warningsAfter = async (...files) => {
    const tenant = importing(ledger, await ledger.tenantWith(finance()));
    let outcome;
    for (const file of files) outcome = await tenant.importFile(file, { tz: 'UTC' });
    return [(outcome.warnings ?? []).join(), tenant];
  };
  const sheet = (name) => fixture(`sheets/${name}.csv`);
  const events = (...types) =>
    table(
      'time,type,user,space,roles',
      types.map((type) => `2025-03-03,role.${type},cleo,finance,consumer`),
    );
  const held = (dates) => rows(`cleo,finance,consumer,${dates}`);

  test.each([
    [
      'a grant again on the day of its revocation',
      [events('granted', 'revoked'), events('granted')],
      /disagrees with 1 row.*line 2/,
    ],
    [
      'a licence and a type',
      ['wrong-zone-then-right', 'wrong-licence-and-type', 'wrong-zone-then-right'].map(sheet),
      /disagrees with 1 row/,
    ],
    [
      'another role',
      ['role-typed-wrongly', 'role-corrected'].map(sheet),
      /another role.*facilitator/,
    ],
    [
      'a revocation within the row',
      [held('2025-01-03,2025-06-30')],
      /line 2 ends at 2025-01-09.*--positions 7/,
    ],
    [
      'a longer row',
      [held('2025-02-01,2025-06-30'), held('2025-02-01,2025-03-31')],
      /later end.*2025-07-01/,
    ],
    ['an end that is stored', [held('2025-02-01,2025-03-31'), held('2025-02-01,')], /leaves open/],
  ])('the receipt says so: %s', async (_case, files, warning) => {
    expect((await warningsAfter(...files))[0]).toMatch(warning);
  });

  test('the same file again is no disagreement', async () => {
    const [warnings, tenant] = await warningsAfter(
      events('granted', 'revoked'),
      events('granted', 'revoked'),
    );
    expect([warnings, await tenant.decide({ ...CLEO_OPENS, at: '2025-03-04' })]).toEqual([
      '',
      'deny',
    ]);
  });
});
