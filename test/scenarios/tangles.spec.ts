// Worked cases of what the comparison with the naive replay is there to find.
import fc from 'fast-check';
import { expectViewAndFeedToAgree } from '../support/agreement';
import { auditOf, verifyLedger, verifyPack } from '../support/audit';
import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { licenceHistory, seeded } from '../support/histories';
import { failureOf, openLedger } from '../support/ledger';
import { naiveReplay } from '../support/naive-replay';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const retraction = ({ source, id }) =>
  event(1, 'event.retracted', { source, id, reason: 'A slip' });

describe('a reassigned subject', () => {
  const assign = (subject, licence = 'analyzer') => ['licence.assigned', { subject, licence }];
  const assignToCleo = ['licence.assigned', { user: 'cleo', licence: 'analyzer' }];
  const revoke = (subject) => ['licence.revoked', { subject }];
  const reassign = (oldSubject, newSubject) => ['subject.reassigned', { oldSubject, newSubject }];
  const MOVE = reassign('old', 'new');
  const cleoWith = (subject) => [
    event(1, 'space.created', { space: 'finance', type: 'managed' }),
    event(1, 'user.created', { user: 'cleo', subject }),
    event(1, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'] }),
  ];

  test.each([
    [
      'has its own licence after the old one’s is revoked',
      [assign('new'), revoke('old'), MOVE],
      'allow',
    ],
    [
      'gets the old one’s licence after its own is revoked',
      [assign('old'), revoke('new'), MOVE],
      'allow',
    ],
    [
      'keeps what it got when a second is joined to it',
      [assign('old'), MOVE, reassign('other', 'new')],
      'allow',
    ],
    [
      'keeps the licence when it is reassigned twice over',
      [assign('new'), MOVE, reassign('new', 'old'), MOVE],
      'allow',
    ],
    [
      'gets the old one’s licence after it was assigned none',
      [assign('old'), assign('new', 'none'), MOVE],
      'allow',
    ],
    [
      'does not end the user’s own licence by an earlier revocation',
      [assignToCleo, revoke('new'), MOVE],
      'allow',
    ],
    [
      'does not show by an earlier revocation that the user has none',
      [revoke('new'), MOVE],
      'unknown',
    ],
    ['does not bring back the user’s own licence', [assignToCleo, revoke('old'), MOVE], 'deny'],
    [
      'loses both licences to a later revocation',
      [assign('old'), assign('new'), MOVE, revoke('new')],
      'deny',
    ],
  ])('%s', async (_name, steps, decision) => {
    const events = [
      ...cleoWith('old'),
      ...steps.map(([type, data], n) => event(2 + n, type, data)),
    ];
    const tenant = await ledger.tenantWith(events);
    expect(await tenant.decide({ ...CLEO_OPENS, at: day(9) })).toBe(decision);
    expect(naiveReplay(events).decide('cleo', 'finance', 'app.open', Date.parse(day(9)))).toBe(
      decision,
    );
  });

  test('in any order of events, gives the licences of a naive replay', async () => {
    const property = fc.asyncProperty(licenceHistory, async (events) => {
      const tenant = await ledger.tenantWith(events.slice(0, -4));
      for (const late of events.slice(-4)) await tenant.record([late]);
      await expectViewAndFeedToAgree(tenant, events);
    });
    await fc.assert(property, seeded(30));
  }, 3_600_000);

  test('a late event about who had the old one reaches past the user’s next subject', async () => {
    const tenant = await ledger.tenantWith([
      ...cleoWith('other'),
      event(2, ...assignToCleo),
      event(3, ...revoke('new')),
      event(5, ...MOVE),
      event(6, 'user.updated', { user: 'cleo', subject: 'new' }),
    ]);
    await tenant.record([event(4, 'user.updated', { user: 'cleo', subject: 'old' })]);
    expect(await tenant.decide({ ...CLEO_OPENS, at: day(9) })).toBe('allow');
    expect(await verifyLedger(ledger.store, tenant.name, [])).toMatchObject({ viewsTo: 8 });
  });
});

test('a share is unknown, as a role is, under a policy that lacks the space type and the action', async () => {
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(2, 'share.granted', {
      space: 'finance',
      resource: 'budget',
      user: 'bo',
      roles: ['consumer'],
    }),
    event(4, 'policy.adopted', { policy: WIKI }),
  ]);
  const asked = { ...CLEO_OPENS, resource: 'budget', at: day(5) };
  expect(await tenant.decide(asked)).toBe('unknown');
  expect(await tenant.decide({ ...asked, user: 'bo' })).toBe('unknown');
  expect(await tenant.decide({ ...asked, user: 'bo', action: 'space.delete' })).toBe('deny');
});

test('Qlik’s actions are unknown to a tenant only while its own policy covers the whole record', async () => {
  const earlier = event(0, 'user.created', { user: 'ada' });
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(1, 'policy.adopted', { policy: WIKI }),
  ]);
  const asked = { ...CLEO_OPENS, at: day(3) };
  expect((await failureOf(tenant.decide(asked))).code).toBe('unknown-action');
  await tenant.record([earlier]);
  expect(await tenant.decide(asked)).toBe('unknown');
  await tenant.record([retraction(earlier)]);
  expect((await failureOf(tenant.decide(asked))).code).toBe('unknown-action');
});

test('a pack that lists nobody can be about an action of a retracted policy', async () => {
  const audit = await auditOf(ledger);
  const adoption = event(3, 'policy.adopted', { policy: WIKI });
  const tenant = await ledger.tenantWith([...finance(), adoption, retraction(adoption)]);
  const pack = await audit.pack(tenant, 'who', {
    space: 'finance',
    action: 'page.read',
    at: day(5),
  });
  expect((await verifyPack(pack, audit.keys)).replayed.items).toEqual([]);
});
