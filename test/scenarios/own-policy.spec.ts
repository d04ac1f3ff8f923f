import { stringify } from 'yaml';
import { auditOf } from '../support/audit';
import { day, event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { CODE, importing, readers } from '../support/lists';

let ledger, tenant;
beforeAll(async () => (ledger = await openLedger()));
beforeEach(() => (tenant = importing(ledger, ledger.tenant())));

const DATA = [
  event(5, 'space.created', { space: 'app', type: 'repo' }),
  event(5, 'role.granted', { space: 'app', user: 'ann', roles: ['admin'] }),
];

test("a policy in YAML covers all that follows, and Qlik's actions are then errors", async () => {
  expect(await tenant.adopt(stringify(CODE))).not.toHaveProperty('warnings');
  expect(await tenant.adopt(CODE)).toMatchObject({ accepted: 0, duplicates: 1 });
  await tenant.record(DATA);
  expect(await tenant.allowed(6)).toEqual(['ann']);
  const refusal = await failureOf(tenant.ask('who', { space: 'app', action: 'app.open' }));
  expect(refusal.code).toBe('unknown-action');

  const report = await (
    await auditOf(ledger)
  ).report(tenant, 'joiners-movers-leavers', {
    from: '1960-01-01',
    to: day(9),
  });
  expect(report).toMatchObject({ rows: 1, unknown: 0, policies: ['code-1'] });
  expect(report.columns).not.toContain('licence');
});

test('data that precedes it is named in the receipt, the answers and doctor, until it is covered', async () => {
  await tenant.record(DATA);
  const { warnings } = await tenant.adopt(CODE, { from: Date.parse(day(10)) });
  expect(warnings).toEqual([expect.stringContaining(`--from ${day(5)}`)]);
  expect((await tenant.list(7, readers(['bob']))).warnings.join()).toContain('adopted only at');
  const asked = { user: 'ann', space: 'app', action: 'push', at: day(5) };
  expect(await tenant.caveats('check', asked)).toEqual(['before-policy']);
  expect(await tenant.findings('before-policy')).toHaveLength(1);

  await tenant.adopt(CODE, { from: Date.parse(day(5)) });
  expect(await tenant.ask('check', asked)).toMatchObject({ decision: 'allow', caveats: [] });
  expect(await tenant.findings('before-policy')).toEqual([]);
});

test.each([
  ['name: a\nname: b\n', /unique.*line 2/],
  ['{"name": "a",', /neither JSON nor YAML/],
  ['- a\n', /one object/],
  [
    { ...CODE, roleIncludes: [{ role: 'admin', includes: ['wirte'] }] },
    /roleIncludes\[0\] names "wirte"/,
  ],
  [{ ...CODE, privilegedRoles: ['root'] }, /privilegedRoles names "root"/],
])('%j is refused', async (policy, cause) => {
  const { message, details } = await failureOf(tenant.adopt(policy));
  const faults = (details.errors ?? []).map((each) => `${each.field} ${each.message}`);
  expect([message, ...faults].join()).toMatch(cause);
});
