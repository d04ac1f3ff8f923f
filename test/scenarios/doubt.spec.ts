import { PublicKey } from '@whocould/evidence';
import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { auditOf, verifyPack } from '../support/audit';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { fixture, importing } from '../support/lists';
import { FINANCE, march, samples } from '../support/qlik-samples';

let ledger, audit;
beforeAll(async () => (audit = await auditOf((ledger = await openLedger()))));
const tenantWith = async (events) => importing(ledger, await ledger.tenantWith(events));

const questionsAt = (date) => {
  const asked = { ...CLEO_OPENS, at: day(date) };
  const period = { at: undefined, from: day(date), to: day(date + 1) };
  return Object.entries({
    check: asked,
    why: asked,
    what: { ...asked, action: undefined },
    who: { ...asked, user: undefined },
    where: { ...asked, space: undefined },
    when: { ...asked, ...period },
    diff: { ...asked, ...period },
  });
};

test('every question names a share that it does not count, for as long as that lasts', async () => {
  const share = { space: 'finance', resource: 'r1', resourceName: 'Budget', roles: ['consumer'] };
  const tenant = await tenantWith([
    ...finance(),
    event(10, 'group.member-added', { group: 'team', user: 'cleo' }),
    event(12, 'share.granted', { ...share, group: 'team', until: day(20) }),
  ]);
  for (const [name, asked] of questionsAt(15)) {
    const { caveats } = await tenant.ask(name, asked);
    expect([name, caveats]).toEqual([
      name,
      [{ kind: 'share', message: expect.stringContaining('Budget') }],
    ]);
  }
  for (const [name, asked] of [...questionsAt(5), ...questionsAt(20)])
    expect([name, await tenant.caveats(name, asked)]).toEqual([name, []]);
  for (const more of [{ resource: 'r1' }, { action: 'space.delete' }, { user: 'ada' }])
    expect(await tenant.caveats('check', { ...CLEO_OPENS, at: day(15), ...more })).toEqual([]);
});

test('a space that is not yet on record is no plain "0 users"', async () => {
  const tenant = await tenantWith([
    ...finance(),
    event(20, 'role.granted', { space: 'hr', user: 'cleo', roles: ['consumer'] }),
  ]);
  const asked = { space: 'hr', action: 'app.open' };
  expect(await tenant.caveats('who', { ...asked, at: day(10) })).toEqual(['not-yet-on-record']);
  expect(await tenant.caveats('who', { ...asked, from: day(10), to: day(30) })).toEqual([
    'not-yet-on-record',
  ]);
  expect(await tenant.caveats('who', { ...asked, at: day(20) })).toEqual([]);
  await tenant.record([event(5, 'space.created', { space: 'hr', type: 'managed' })]);
  expect(await tenant.caveats('who', { ...asked, at: day(10) })).toEqual([]);
  const { caveats, notes } = await audit.report(tenant, 'access-review', {
    space: 'hr',
    at: day(3),
  });
  expect(caveats).toMatchObject([{ kind: 'not-yet-on-record' }]);
  expect(notes).toContain(caveats[0].message);
});

test('a list of Qlik that was cut short is doubted until a sound snapshot, whose finds are too', async () => {
  const tenant = importing(ledger, ledger.tenant());
  const snapshot = async (contents, date) => {
    const lists = assembleLists(contents.map((content, n) => ({ name: `list ${n}`, content })));
    await tenant.app.get(QlikSnapshotService).apply(tenant.name, lists, {
      asOf: Date.parse(march(date)),
    });
    await tenant.catchUp();
  };
  const cut = (page) =>
    page.data[0]?.assigneeId && !page.data[0].resourceId
      ? {
          ...page,
          data: page.data.slice(0, 1),
          links: { ...page.links, next: { href: 'https://acme.example/more' } },
        }
      : page;
  await snapshot(samples('rest-0301').map(cut), 1);
  const kindsAt = (date) =>
    tenant.caveats('who', { space: FINANCE, action: 'app.open', at: march(date) });
  expect(await kindsAt(2)).toEqual(['doubted-list', 'share']);
  await snapshot(samples('rest-0301'), 5);
  expect([await kindsAt(2), await kindsAt(6)]).toEqual([
    ['between-lists', 'doubted-list', 'share'],
    ['share'],
  ]);
});

test('a grant to a deleted user is a finding, until they are created again', async () => {
  const tenant = await tenantWith([
    ...finance(),
    event(10, 'user.deleted', { user: 'cleo' }),
    event(12, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'] }),
  ]);
  expect(await tenant.findings('grant-to-deleted-user')).toMatchObject([
    { user: 'cleo', positions: [9] },
  ]);
  await tenant.record([event(11, 'user.created', { user: 'cleo' })]);
  expect(await tenant.findings('grant-to-deleted-user')).toEqual([]);
});

describe('packs', () => {
  test.each([0, 3, 7])(
    'one pinned at %i, before its user was on record, verifies',
    async (position) => {
      const tenant = await tenantWith([...finance(), event(1, 'user.created', { user: 'dev' })]);
      const pack = await audit.pack(tenant, 'why', {
        ...CLEO_OPENS,
        user: 'dev',
        atPosition: String(position),
      });
      expect((await verifyPack(pack, audit.keys)).replayed).toMatchObject({
        decision: 'deny',
        position,
      });
    },
  );

  test('its sentences and fields of a later release are not checked, and never shown', async () => {
    const pack = await audit.pack(await tenantWith(finance()), 'why', {
      ...CLEO_OPENS,
      at: day(5),
    });
    const answer = { ...pack.answer, summary: ['Cleo could not.'], novelty: 1 };
    expect((await verifyPack({ ...pack, answer }, audit.keys)).replayed.summary).toEqual(
      pack.answer.summary,
    );
    const forged = { ...pack, answer: { ...answer, decision: 'deny' } };
    for (const format of ['whocould-pack/1', 'whocould-pack/2'])
      expect(await failureOf(verifyPack({ ...forged, format }, audit.keys))).toMatchObject({
        code: 'tampered',
      });
  });

  test('an old one whose answer a correction has changed is outdated, and not tampered with', async () => {
    const pack = JSON.parse(fixture('released/reassigned-pack.json'));
    const keys = [PublicKey.parse(String(fixture('released/reassigned-pack.pub')))];
    expect(await failureOf(verifyPack(pack, keys))).toMatchObject({
      code: 'pack-outdated',
      message: expect.stringMatching(/proofs hold.*corrected.*They give allow/),
    });
    pack.entries[0].entry = pack.entries[0].entry.replace('cleo', 'dleo');
    expect(await failureOf(verifyPack(pack, keys))).toMatchObject({ code: 'tampered' });
  });
});
