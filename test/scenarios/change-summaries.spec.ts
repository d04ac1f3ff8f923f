import { day, event, finance } from '../support/events';
import { openLedger } from '../support/ledger';

const BY_ADA = { userid: 'ada' };
const cleo = (roles, more) => ({ space: 'finance', user: 'cleo', roles, ...more });
let ledger;

beforeAll(async () => (ledger = await openLedger()));

/** Cleo can view Finance, and so can the group Audit, which is empty. */
const start = () => [
  ...finance().slice(0, 6),
  event(1, 'group.updated', { group: 'g1', name: 'Audit' }),
  event(1, 'role.granted', { space: 'finance', group: 'g1', roles: ['contributor'] }),
];

test.each([
  [
    'user.updated',
    { user: 'cleo', status: 'disabled' },
    { source: 'hr-sync' },
    [],
    /^Lost Can view in Finance: the account was disabled by hr-sync$/,
  ],
  [
    'role.revoked',
    cleo(),
    BY_ADA,
    [],
    /^Lost Can view in Finance: roles were revoked by Ada Brandt$/,
  ],
  [
    'role.set',
    cleo(['basicconsumer']),
    BY_ADA,
    ['basicconsumer'],
    /^Went from Can view to Has restricted view in Finance: the roles were replaced/,
  ],
  [
    'role.granted',
    cleo(['contributor'], { until: day(9) }),
    BY_ADA,
    ['consumer', 'contributor'],
    /^Gained Can contribute in Finance until 2025-01-09 00:00 UTC: a role was granted/,
  ],
  [
    'group.member-added',
    { group: 'g1', user: 'cleo' },
    {},
    ['consumer', 'contributor'],
    /^Gained Can contribute in Finance: they were added to the group Audit by test$/,
  ],
  [
    'licence.revoked',
    { user: 'cleo' },
    {},
    ['consumer'],
    /^Lost \d+ actions with Can view in Finance: the licence was revoked by test$/,
  ],
  [
    'licence.assigned',
    { user: 'cleo', licence: 'odd' },
    {},
    ['consumer'],
    /^May or may not have \d+ actions with Can view in Finance: the licence odd/,
  ],
  [
    'tenant-role.granted',
    { user: 'cleo', role: 'TenantAdmin' },
    {},
    ['consumer', 'TenantAdmin'],
    /^Gained TenantAdmin in Finance: the tenant role TenantAdmin was granted/,
  ],
])('%s %j is told as what it was', async (type, data, attributes, rolesAfter, summary) => {
  const tenant = await ledger.tenantWith(start());
  await tenant.record([event(5, type, data, attributes)]);
  expect((await tenant.all('changes', { user: 'cleo' })).at(-1)).toMatchObject({
    rolesBefore: ['consumer'],
    rolesAfter,
    privileged: type === 'tenant-role.granted',
    summary: expect.stringMatching(summary),
  });
});

test('a change reads the same after its space, its group and its actor are renamed', async () => {
  const tenant = await ledger.tenantWith(start());
  await tenant.record([event(5, 'group.member-added', { group: 'g1', user: 'cleo' }, BY_ADA)]);
  const before = await tenant.all('changes');
  await tenant.record([
    event(2, 'space.updated', { space: 'finance', name: 'Money' }),
    event(2, 'group.updated', { group: 'g1', name: 'Review' }),
    event(2, 'user.updated', { user: 'ada', name: 'Ada Lind' }),
  ]);
  expect(await tenant.all('changes')).toEqual(before);
});

test('a retraction, and a row that a list no longer has, are named as the cause', async () => {
  const events = start();
  const tenant = await ledger.tenantWith(events);
  const last = async () => (await tenant.all('changes', { user: 'cleo' })).at(-1).summary;
  await tenant.record([
    event(5, 'event.retracted', { source: 'test', id: events[5].id, reason: 'A slip' }),
  ]);
  expect(await last()).toBe('Lost Can view in Finance: an earlier event was retracted by test');
  for (const [n, user] of [
    [6, 'cleo'],
    [7, 'ada'],
  ])
    await tenant.importFile(`user,space,role\n${user},finance,consumer\n`, {
      list: 'hr',
      asOf: Date.parse(day(n)),
      confirmRemovals: true,
    });
  expect(await last()).toBe(
    'Lost Can view in Finance: their role was no longer listed, as found by the list hr',
  );
});

test.each([
  [
    'a grant with an end date is revoked early',
    [event(5, 'role.granted', cleo(['contributor'], { until: day(9) }))],
    event(7, 'role.revoked', cleo(['contributor'])),
    /^Lost Can contribute in Finance at least until 2025-01-09 00:00 UTC: /,
  ],
  [
    'a late grant runs into one that was known',
    [event(9, 'role.granted', cleo(['contributor']))],
    event(5, 'role.granted', cleo(['contributor'])),
    /^Gained Can contribute in Finance at least until 2025-01-09 00:00 UTC: /,
  ],
  [
    'uncertain actions become denied',
    [event(5, 'licence.assigned', { user: 'cleo', licence: 'odd' })],
    event(7, 'licence.revoked', { user: 'cleo' }),
    /^Is now known to lack \d+ actions with Can view in Finance: /,
  ],
])('a sentence claims no more than is known when %s', async (_, earlier, last, summary) => {
  const tenant = await ledger.tenantWith([...start(), ...earlier]);
  await tenant.record([last]);
  expect((await tenant.all('changes', { user: 'cleo' })).at(-1).summary).toMatch(summary);
});

test('a removal that was held back is told in words', async () => {
  const tenant = await ledger.tenantWith(start());
  for (const [n, role] of [
    [6, 'contributor'],
    [7, 'publisher'],
  ])
    await tenant.importFile(
      `user,space,role\ncleo,finance,${role}\nada,finance,${role}\nben,finance,${role}\n`,
      {
        list: 'hr',
        asOf: Date.parse(day(n)),
      },
    );
  expect((await tenant.all('changes', { user: 'cleo' })).at(-1).summary).toContain(
    'the removal of the role contributor was held back',
  );
});
