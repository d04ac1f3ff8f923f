import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { openLedger } from '../support/ledger';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

async function why(more, asked = {}) {
  const tenant = await ledger.tenantWith([...finance(), ...more]);
  return tenant.ask('why', { ...CLEO_OPENS, at: day(5), ...asked });
}

const IN_FINANCE = { space: 'finance', user: 'cleo' };

test('a direct grant is told with its licence, its rule and its actor', async () => {
  const answer = await why([]);
  expect(answer.summary).toEqual([
    'Cleo Marsh could open apps (app.open) in Finance on 2025-01-05 00:00 UTC.',
    'They held the role consumer ("Can view"), granted on 2025-01-02 00:00 UTC by Ada Brandt (event 6).',
    'Their licence was analyzer, assigned on 2025-01-01 00:00 UTC (event 4).',
    'In managed spaces with an analyzer licence, qlik-cloud-1 permits this to owner, facilitator, contributor, consumer or basicconsumer.',
  ]);
  expect(answer.routes).toMatchObject([
    {
      kind: 'direct',
      permits: true,
      since: day(2),
      events: [{ position: 6, actor: 'ada', data: IN_FINANCE }],
    },
  ]);
});

test('every kind of route is listed, with whether it permits the action', async () => {
  const { routes } = await why([
    event(3, 'role.granted', { space: 'finance', group: 'audit', roles: ['dataconsumer'] }),
    event(4, 'group.member-added', { group: 'audit', user: 'cleo' }),
    event(3, 'role.granted', { space: 'finance', group: 'everyone', roles: ['basicconsumer'] }),
    event(3, 'space.updated', { space: 'finance', owner: 'cleo' }),
    event(3, 'tenant-role.granted', { role: 'TenantAdmin', user: 'cleo' }),
  ]);
  expect(
    routes.map(({ kind, role, group, permits, events }) => [
      kind,
      role,
      group,
      permits,
      events.map((each) => each.position),
    ]),
  ).toEqual([
    ['owner', 'owner', null, true, [11]],
    ['direct', 'consumer', null, true, [6]],
    ['group', 'basicconsumer', 'everyone', true, [10]],
    ['group', 'dataconsumer', 'audit', false, [8, 9]],
    ['admin', 'TenantAdmin', null, false, [12]],
  ]);
});

test('a role is traced to the grant that began it, past repeats', async () => {
  const { routes } = await why([
    event(3, 'role.granted', { ...IN_FINANCE, roles: ['consumer'] }),
    event(4, 'role.set', { ...IN_FINANCE, roles: ['consumer', 'publisher'] }),
  ]);
  expect(routes.map(({ role, since }) => [role, since])).toEqual([
    ['consumer', day(2)],
    ['publisher', day(4)],
  ]);
});

test.each([
  ['role', 'role.revoked', IN_FINANCE],
  ['role', 'role.set', { ...IN_FINANCE, roles: ['dataconsumer'] }],
  ['licence', 'licence.revoked', { user: 'cleo' }],
  ['active-user', 'user.updated', { user: 'cleo', status: 'disabled' }],
  ['active-user', 'user.deleted', { user: 'cleo' }],
  ['live-space', 'space.deleted', { space: 'finance' }],
  ['action-in-space-type', 'space.updated', { space: 'finance', type: 'data' }],
])('a deny for want of %s names the %s that ended access', async (lack, type, data) => {
  const bystander = event(4, 'user.updated', { user: 'cleo', groups: [] });
  const answer = await why([event(4, type, data, { userid: 'bot' }), bystander]);
  expect(answer).toMatchObject({
    decision: 'deny',
    lacking: [lack],
    endedBy: { position: 8, type, actor: 'bot' },
  });
  expect(answer.summary.join(' ')).toContain('by bot (event 8)');
});

test.each([
  [['licence'], [event(3, 'licence.assigned', { user: 'cleo', licence: 'platinum' })], {}],
  [['policy'], [event(3, 'role.set', { ...IN_FINANCE, roles: ['futurerole'] })], {}],
  [['space-type'], [event(3, 'space.updated', { space: 'finance', type: 'personal' })], {}],
  [
    ['space-type'],
    [event(3, 'role.granted', { space: 'new', user: 'cleo', roles: ['consumer'] })],
    { space: 'new' },
  ],
  [['tenant-permissions'], [], { user: 'ada', action: 'data-flow.view-lineage' }],
])('an unknown says that it misses %s', async (missing, events, asked) => {
  const answer = await why(events, asked);
  expect(answer).toMatchObject({ decision: 'unknown', missing });
  expect(answer.summary[0]).toMatch(/^The record cannot tell whether/);
});

test('a licence held by subject cites the event that links the subject', async () => {
  const { licence } = await why([
    event(3, 'licence.assigned', { subject: 'corp\\cleo', licence: 'full-user' }),
    event(4, 'user.updated', { user: 'cleo', subject: 'CORP\\Cleo' }),
  ]);
  expect(licence).toMatchObject({
    name: 'full-user',
    table: 'professional',
    events: [{ position: 8 }, { position: 9 }],
  });
});

test('an inferred cell is flagged only when it decides', async () => {
  const owns = event(3, 'space.updated', { space: 'finance', owner: 'cleo' });
  expect((await why([owns])).policy.implied).toEqual([]);
  const answer = await why([owns], { at: day(10) });
  expect(answer.policy.implied).toEqual(['owner']);
  expect(answer.summary.at(-1)).toContain('inferred');
});

test('a required permission is traced to its tenant role', async () => {
  const defined = event(1, 'tenant-role.defined', {
    role: 'Lineage',
    permissions: ['lineage:read'],
  });
  const asked = { user: 'ada', action: 'data-flow.view-lineage' };
  expect(await why([defined], asked)).toMatchObject({
    decision: 'deny',
    lacking: ['tenant-permission'],
  });
  const granted = event(1, 'tenant-role.granted', { role: 'Lineage', group: 'everyone' });
  expect(await why([defined, granted], asked)).toMatchObject({
    decision: 'allow',
    requires: { any: ['lineage:read'], metBy: [{ role: 'Lineage', group: 'everyone' }] },
  });
});

test.each([
  ['user.updated', { user: 'cleo', status: 'disabled' }],
  ['user.deleted', { user: 'cleo' }],
  ['space.deleted', { space: 'finance' }],
  ['licence.revoked', { user: 'cleo' }],
  ['licence.assigned', { user: 'cleo', licence: 'professional' }],
])('a repeated %s is put down to the one who did it first', async (type, data) => {
  const { summary } = await why([
    event(3, type, data, { userid: 'alice' }),
    event(4, type, data, { userid: 'sync' }),
  ]);
  expect(summary.join(' ')).toContain('by alice');
  expect(summary.join(' ')).not.toContain('by sync');
});

test('access that was only possible is not said to have ended', async () => {
  const answer = await why([event(2, 'role.set', { ...IN_FINANCE, roles: ['futurerole'] })], {
    at: day(10),
  });
  expect(answer.decisionBefore).toBe('unknown');
  expect(answer.summary.join(' ')).toMatch(
    /Until role.revoked .*, the record cannot tell whether they could/,
  );
});

test('a rule is quoted for the table that was consulted, with what it leaves open', async () => {
  const admin = await why(
    [event(3, 'tenant-role.granted', { role: 'TenantAdmin', user: 'cleo' })],
    { at: day(10) },
  );
  expect(admin.summary).toContain(
    'In managed spaces without membership, qlik-cloud-1 leaves it open for TenantAdmin.',
  );
  const guest = await why(
    [
      event(3, 'policy.adopted', { policy: WIKI }),
      event(3, 'space.updated', { space: 'finance', type: 'wiki' }),
      event(3, 'role.set', { ...IN_FINANCE, roles: ['editor'] }),
      event(3, 'licence.assigned', { user: 'cleo', licence: 'guest' }),
    ],
    { action: 'page.edit' },
  );
  expect(guest.summary).toEqual(
    expect.arrayContaining([
      'In wiki spaces with a guest licence, wiki-1 permits this to no role.',
      'The licence is what stood in the way.',
    ]),
  );
});
