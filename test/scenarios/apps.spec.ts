import { generateKeyPairSync } from 'node:crypto';
import { loadEvidence } from '@whocould/ledger';
import { SimulationService } from '@whocould/reports';
import { day, event, finance } from '../support/events';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';
import { BEN, CLEO, FINANCE, march, qlikEvent, sample } from '../support/qlik-samples';
import { appItem, BUDGET } from '../support/qlik-stand-in';
import { audit, EVENTS_ONLY, setUpSync } from '../support/qlik-sync';

const SALARIES = { resource: 'Salaries', action: 'app.open' };
const SHARE = { space: 'finance', resource: 'a1', user: 'dev', roles: ['consumer'] };
const kindsOf = ({ caveats }) => caveats.map(({ kind }) => kind);
const spans = (items) => items.map(({ from, to }) => [from, to]);

/** Salaries is in Finance until the 6th, then in HR, and is deleted on the 12th. Dev has a share in Finance. */
const story = () => [
  ...finance(),
  ...['dev', 'hana'].map((user) => event(1, 'licence.assigned', { user, licence: 'analyzer' })),
  event(1, 'space.created', { space: 'hr', type: 'managed' }),
  event(1, 'role.granted', { space: 'hr', user: 'hana', roles: ['consumer'] }),
  event(1, 'role.granted', { space: 'hr', user: 'cleo', roles: ['consumer'] }),
  event(3, 'app.created', { app: 'a1', name: 'Salaries', space: 'finance', owner: 'ada' }),
  event(4, 'share.granted', SHARE),
  event(6, 'app.updated', { app: 'a1', space: 'hr', sectionAccess: true }, { id: 'move' }),
  event(12, 'app.deleted', { app: 'a1' }),
];

let ledger, tenant;
beforeAll(async () => {
  ledger = await openLedger();
  tenant = await ledger.tenantWith(story());
});

describe('a question about an app', () => {
  it('needs no space, follows its moves and counts its shares', async () => {
    const items = await tenant.all('who', { ...SALARIES, from: day(1), to: day(20) }, 1);
    expect(
      Object.fromEntries(items.map(({ user, intervals }) => [user, spans(intervals)])),
    ).toEqual({
      ada: [[day(3), day(6)]],
      cleo: [[day(3), day(12)]],
      dev: [[day(4), day(6)]],
      hana: [[day(6), day(12)]],
    });
    expect(spans(await tenant.all('when', { ...SALARIES, user: 'cleo' }))).toEqual([
      [day(3), day(12)],
    ]);
    expect(await tenant.ask('check', { ...SALARIES, user: 'hana', at: day(7) })).toMatchObject({
      decision: 'allow',
      space: 'hr',
      resourceOwner: 'ada',
      caveats: [{ kind: 'section-access' }],
    });
  });

  it('is denied where the app is not, and says why', async () => {
    const why = await tenant.ask('why', { ...SALARIES, space: 'finance', user: 'dev', at: day(7) });
    expect(why).toMatchObject({ decision: 'deny', endedBy: { type: 'app.updated' } });
    expect(kindsOf(why)).toContain('app-location');
    expect(await tenant.ask('why', { ...SALARIES, user: 'hana', at: day(13) })).toMatchObject({
      lacking: ['resource-in-space'],
    });
    expect(
      (await tenant.ask('who', { space: 'finance', action: 'app.open', at: day(7) })).shares,
    ).toEqual([]);
  });

  it('is refused for an app that is unknown, ambiguous or personal', async () => {
    const other = await ledger.tenantWith([
      ...story(),
      event(8, 'app.created', { app: 'a2', name: 'Salaries', space: null, owner: 'ada' }),
    ]);
    const ask = (parameters) =>
      failureOf(other.ask('who', { ...SALARIES, at: day(9), ...parameters }));
    expect((await ask({ resource: 'Salarys' })).message).toContain('Did you mean "Salaries"');
    expect((await ask({})).code).toBe('ambiguous-name');
    expect((await ask({ resource: 'a2' })).message).toMatch(/personal space.*owner was "ada"/);
    expect((await ask({ resource: undefined })).message).toBe('space is required.');
  });

  it('passes over a move that was retracted', async () => {
    const other = await ledger.tenantWith(story());
    const { position } = await other.record(
      event(20, 'event.retracted', { source: 'test', id: 'move', reason: 'Wrong' }),
    );
    const question = { ...SALARIES, user: 'dev', at: day(7) };
    expect([
      await other.decide({ ...question, atPosition: position - 1 }),
      await other.decide(question),
    ]).toEqual(['deny', 'allow']);
  });

  it.each([
    ['who', { ...SALARIES, from: day(1), to: day(20) }],
    ['why', { ...SALARIES, user: 'dev', at: day(5) }],
    ['who', { space: 'finance', action: 'app.open', from: day(1), to: day(20) }],
    ['where', { user: 'dev', action: 'app.open', at: day(5), shares: 'true' }],
  ])('can be packed: %s', async (name, parameters) => {
    const { packs } = await loadEvidence(ledger.app, generateKeyPairSync('ed25519').privateKey);
    const { entries } = await packs.create(tenant.name, name, parameters, 'test');
    expect(entries.map(({ entry }) => entry).join()).toContain('"id":"move"');
  });
});

describe('shares', () => {
  const ON = { shares: true, action: 'app.open' };

  it('join where and diff only by the option', async () => {
    const where = { user: 'dev', action: 'app.open', at: day(5) };
    expect(await tenant.all('where', where)).toEqual([]);
    expect(await tenant.ask('where', { ...where, ...ON })).toMatchObject({
      items: [{ space: 'finance', resource: 'a1', decision: 'allow' }],
      caveats: [],
    });
    expect(await tenant.all('where', { ...where, ...ON, action: 'app.delete' })).toEqual([]);
    const diff = { from: day(1), to: day(5), action: 'app.open' };
    const plain = await tenant.all('diff', diff);
    expect(plain).toMatchObject([{ user: 'cleo' }]);
    for (const limit of [1, 2])
      expect(await tenant.all('diff', { ...diff, ...ON }, limit)).toEqual([
        ...plain,
        expect.objectContaining({ user: 'dev', resource: 'a1', gained: ['app.open'] }),
      ]);
  });

  it('join a simulation by the option, which otherwise warns of them', async () => {
    const body = Buffer.from(JSON.stringify({ type: 'share.revoked', data: SHARE }));
    const simulate = (more) =>
      ledger.app.get(SimulationService).run(tenant.name, { at: day(5), ...more }, body);
    expect(await simulate({})).toMatchObject({ items: [], caveats: [{ kind: 'share' }] });
    expect((await simulate({ shares: 'true' })).items).toMatchObject([
      {
        user: 'dev',
        resource: 'a1',
        from: day(5),
        to: day(6),
        lost: expect.arrayContaining(['app.open']),
      },
    ]);
  });

  it.each([1, 1000])(
    'join the feed by the option, and add up to the answers, in pages of %i',
    async (limit) => {
      const other = ledger.tenant();
      const more = [
        event(4, 'share.granted', { ...SHARE, user: undefined, group: 'g' }),
        event(5, 'group.member-added', { group: 'g', user: 'hana' }),
        event(20, 'event.retracted', { source: 'test', id: 'move', reason: 'Wrong' }),
        event(8, 'user.updated', { user: 'dev', status: 'disabled' }),
      ];
      const changes = [];
      let after = 'start';
      for (const batch of [story(), ...more]) {
        await other.record(batch);
        for (let page; page?.next !== null;) {
          page = await other.ask('changes', { ...ON, after, limit });
          changes.push(...page.items);
          // An item's own cursor must resume as well as its page's.
          after = page.items.at(-1)?.cursor ?? page.cursor;
        }
      }
      const ids = (items) => items.map(({ sequence }) => sequence);
      expect(ids(changes.filter(({ resource }) => !resource))).toEqual(
        ids(await other.all('changes', { action: 'app.open' }, 50)),
      );
      for (const user of ['dev', 'hana']) {
        for (let n = 1; n < 14; n++) {
          const last = changes.findLast(
            (each) =>
              each.resource &&
              each.user === user &&
              each.from <= day(n) &&
              day(n) < (each.to ?? '9'),
          );
          const { items } = await other.ask('where', { ...ON, user, at: day(n) });
          expect([user, n, last?.gained.length === 1]).toEqual([
            user,
            n,
            items.some(({ resource }) => resource),
          ]);
        }
      }
      expect(changes.filter(({ resource }) => resource)).toHaveLength(5);
      expect((await failureOf(other.ask('changes', { after }))).code).toBe('invalid-cursor');
    },
  );
});

describe("Qlik's apps", () => {
  const GUEST = { id: 'guest', name: 'Guest', subject: 'guest', status: 'active' };
  const share = (resourceId, resourceType) => ({
    id: `s-${resourceId}`,
    type: 'user',
    assigneeId: 'guest',
    spaceId: FINANCE,
    roles: ['consumer'],
    resourceId,
    resourceType,
  });

  async function withGuest(shares) {
    const world = await setUpSync();
    const { lists } = world.qlik;
    lists['/users'].push(GUEST);
    lists['/licenses/assignments'].push({ subject: 'guest', type: 'analyzer' });
    lists[`/spaces/${FINANCE}/assignments`] = [];
    lists[`/spaces/${FINANCE}/shares`] = shares;
    await world.run(march(1));
    const opens = (resource, at?) =>
      world.tenant.decide({ user: 'guest', space: FINANCE, action: 'app.open', resource, at });
    return { ...world, opens };
  }

  it('are not opened by a share of a note', async () => {
    const { qlik, run, opens } = await withGuest([share('listed', 'note')]);
    qlik.audits.push(
      ...['note', 'app'].map((type) =>
        audit(march(2), 'core.space.share.created', share(`sent-${type}`, type)),
      ),
    );
    await run(march(3), EVENTS_ONLY);
    expect([await opens('listed'), await opens('sent-note'), await opens('sent-app')]).toEqual([
      'deny',
      'deny',
      'allow',
    ]);
  });

  it('take their shares with them when deleted, and bring them back when restored', async () => {
    const { qlik, run, opens } = await withGuest([share(BUDGET, 'app'), share('long-gone', 'app')]);
    expect(await opens('long-gone')).toBe('deny');
    const app = { id: BUDGET, spaceId: FINANCE };
    qlik.audits.push(
      audit(march(2), 'app.softdeleted', app),
      audit(march(4), 'app.created', { ...app, createdByAction: 'restore' }),
    );
    expect((await run(march(5))).snapshot.differences).toBe(0);
    expect([
      await opens(BUDGET, march(1)),
      await opens(BUDGET, march(3)),
      await opens(BUDGET),
    ]).toEqual(['allow', 'deny', 'allow']);
  });

  it('are found moved by a snapshot, with the window as a caveat', async () => {
    const { qlik, run, tenant } = await withGuest([]);
    qlik.lists['/spaces'].push({ ...qlik.lists['/spaces'][0], id: 'hr' });
    qlik.lists['/items'] = [appItem(BUDGET, 'Budget 2026', 'hr', true)];
    await run(march(5));
    const who = (at) => tenant.ask('who', { resource: 'Budget 2026', action: 'app.open', at });
    expect(await who(march(5))).toMatchObject({ space: 'hr', sectionAccess: true });
    const before = await who(march(3));
    expect([before.space, kindsOf(before)]).toEqual([FINANCE, ['between-lists']]);
  });

  it('come from saved items and events, and their use is stored once a day', async () => {
    const other = ledger.tenant();
    expect(await other.record(sample('usage-audits-app-lifecycle'))).toMatchObject({
      accepted: 4,
      quarantined: 0,
    });
    expect(await other.record(sample('usage-audits-usage'))).toMatchObject({
      accepted: 2,
      duplicates: 1,
      ignored: 4,
    });
    const place = { space: '6a2f71b90c3e48d5a6e7f801', resourceName: 'Quarterly margins' };
    expect(await other.all('usage')).toMatchObject(
      ['app.publish-into', 'app.open', 'app.export'].map((action) => ({ action, ...place })),
    );
  });

  it('have use that can be retracted, and imported again', async () => {
    const other = ledger.tenant();
    const file = JSON.stringify(
      qlikEvent(march(2), 'v1.reload.finished', {
        id: 'r',
        appId: BUDGET,
        userId: BEN,
        type: 'hub',
      }),
    );
    await other.importFile(file);
    const request = { target: { import: 'last' }, reason: 'Wrong' };
    await ledger.ingestor.retract(
      other.name,
      request,
      await ledger.ingestor.planRetraction(other.name, request),
    );
    await other.catchUp();
    expect(await other.all('usage')).toEqual([]);
    await other.importFile(file);
    expect(await other.all('usage')).toMatchObject([{ user: BEN, action: 'app.reload' }]);
  });

  it('have no use on record if that is turned off', async () => {
    const opened = qlikEvent(march(2), 'v1.app.opened', { id: BUDGET }, { userid: CLEO });
    const own = event(3, 'access.used', { user: 'cleo', space: 'finance', action: 'app.open' });
    const off = await openLedger({ ...embeddedSettings(), recordUsage: false });
    expect(await off.tenant().append([opened, own])).toMatchObject({ accepted: 0, ignored: 2 });

    const { qlik, run, tenant: synced } = await setUpSync();
    qlik.audits.push(audit(march(2), 'v1.app.opened', { id: BUDGET }, CLEO));
    await run(march(3), { snapshot: true }, { recordUsage: 'false' });
    expect(qlik.requests.filter(({ search }) => search.includes('app.opened'))).toEqual([]);
    await run(march(4), EVENTS_ONLY);
    expect(await synced.ask('usage')).toMatchObject({
      items: [],
      usageCoverage: { from: march(3), to: march(4) },
    });
  });
});
