import { expectViewAndFeedToAgree } from '../support/agreement';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

const grant = (time, user) =>
  event(time, 'role.granted', { space: 'finance', user, roles: ['consumer'] });

export function describeViews(getLedger) {
  describe('the views', () => {
    test('resume from their checkpoint after a batch dies at any stage', async () => {
      const { store, tenantWith } = getLedger();
      const events = finance();
      const tenant = await tenantWith(events);
      for (const fatal of ['events', 'users']) {
        let armed = true;
        tenant.projector = tenant.newProjector({
          onProgress(stage) {
            if (armed && stage === fatal) throw new Error('crash');
          },
        });
        const before = events.length;
        events.push(grant(3, `late ${fatal}`), event(4, 'user.deleted', { user: 'cleo' }));
        await expect(tenant.record(events)).rejects.toThrow('crash');
        expect(await store.views.position(tenant.name)).toBe(before);
        armed = false;
        await tenant.projector.catchUp(tenant.name);
        await expectViewAndFeedToAgree(tenant, events);
      }
    });

    const admins = (holder) => event(1, 'tenant-role.granted', { role: 'TenantAdmin', ...holder });
    const joins = (time) => event(time, 'group.member-added', { group: 'g', user: 'bo' });
    const named = (time) => event(time, 'user.updated', { user: 'bo' });
    const toGroup = (group) =>
      event(1, 'role.granted', { space: 'finance', group, roles: ['consumer'] });
    test.each([
      ['joining a group with a role', [toGroup('g'), named(1)], joins(5)],
      ['joining a group of admins', [admins({ group: 'g' }), named(1)], joins(5)],
      ['an earlier mention, where everyone has a role', [toGroup('everyone'), named(8)], named(4)],
      [
        'an earlier mention, where everyone is an admin',
        [admins({ group: 'everyone' }), named(8)],
        named(4),
      ],
      [
        'an earlier mention of a space, to an admin',
        [admins({ user: 'ada' }), event(8, 'space.updated', { space: 'new' })],
        event(4, 'space.updated', { space: 'new' }),
      ],
    ])('follow %s', async (_case, earlier, last) => {
      const events = [...finance(), ...earlier];
      const tenant = await getLedger().tenantWith(events);
      await tenant.record([last]);
      await expectViewAndFeedToAgree(tenant, [...events, last]);
    });

    test('answer checks that are asked together each for itself, and never from an older state', async () => {
      const tenant = await getLedger().tenantWith(finance());
      const asked = [1, 5, 20].flatMap((n) =>
        ['cleo', 'ada', 'nobody'].map((user) => ({ ...CLEO_OPENS, user, at: day(n) })),
      );
      const decideAll = async () =>
        (
          await Promise.all(asked.map((each) => tenant.decide(each).catch(({ code }) => code)))
        ).join(' ');
      const others = 'allow unknown-user';
      expect(await decideAll()).toBe(`deny ${others} allow ${others} deny ${others}`);
      await tenant.record([grant(15, 'cleo')]);
      expect(await decideAll()).toBe(`deny ${others} allow ${others} allow ${others}`);
    });

    test('stay right when two projectors race', async () => {
      const ledger = getLedger();
      const events = finance();
      const tenant = await ledger.tenantWith(events);
      const rival = (await openLedger(ledger.settings)).tenant(tenant.name);
      for (let n = 0; n < 8; n++) {
        events.push(
          n % 2
            ? grant(12 - n, 'cleo')
            : event(12 - n, 'role.revoked', { space: 'finance', user: 'cleo' }),
        );
        const racers = [[tenant], [rival], [tenant, rival]][n % 3];
        await Promise.all(racers.map((each) => each.record(events)));
      }
      await expectViewAndFeedToAgree(rival, events);
    });

    test('keep all pages of a listing at one position while events arrive', async () => {
      const tenant = await getLedger().tenantWith([...finance(), grant(2, 'dev'), grant(2, 'eve')]);
      const asked = { space: 'finance', action: 'app.open', at: day(5), limit: 2 };
      const first = await tenant.ask('who', asked);
      await tenant.record([event(3, 'user.deleted', { user: 'dev' }), grant(1, 'fay')]);
      const second = await tenant.ask('who', { ...asked, after: first.next });
      expect([...first.items, ...second.items].map(({ user }) => user)).toEqual([
        'ada',
        'cleo',
        'dev',
        'eve',
      ]);
      expect(second).toMatchObject({ position: first.position, next: null });
    });

    test('page through more rows than one scan holds', async () => {
      const users = Array.from({ length: 1700 }, (_, n) => `u${n}`);
      const created = users.map((user) =>
        event(1, 'licence.assigned', { user, licence: 'analyzer' }),
      );
      const tenant = await getLedger().tenantWith([...finance(), ...created]);
      await tenant.record([
        event(20, 'role.granted', { space: 'finance', group: 'everyone', roles: ['consumer'] }),
      ]);
      await tenant.record([event(1, 'group.updated', { group: 'everyone', name: 'All' })]);
      for (const pin of [{}, { atPosition: 1708 }]) {
        const found = await tenant.all(
          'who',
          { space: 'finance', action: 'app.open', at: day(20), ...pin },
          1600,
        );
        expect(found.map(({ user }) => user)).toEqual(['ada', 'cleo', ...users]);
      }
    });

    test('are made whole again by a rebuild, which leaves the feed as it was', async () => {
      const { store, tenantWith } = getLedger();
      const tenant = await tenantWith(finance());
      const feed = await tenant.all('changes');
      await store.views.write(tenant.name, (views) => views.clear({ keepFeed: true }));
      expect(await tenant.projector.rebuild(tenant.name)).toMatchObject({ corrections: 0 });
      expect(await tenant.decide({ ...CLEO_OPENS, at: day(5) })).toBe('allow');
      expect(await tenant.all('changes')).toEqual(feed);
    });

    test('tell the feed what a rebuild finds that it had wrong', async () => {
      const { store, tenantWith } = getLedger();
      const events = finance();
      const tenant = await tenantWith(events);
      await store.views.write(tenant.name, async (views) => {
        const [real] = (await views.feed.scan({}, 0, 99, 99)).slice(-1);
        const sequence = real.sequence + 1;
        await views.feed.insert([{ ...real, sequence, from: real.to, to: Date.parse(day(11)) }]);
        await views.save({ ...views.offset, feedLength: sequence });
      });
      expect(await tenant.projector.rebuild(tenant.name)).toMatchObject({ corrections: 1 });
      const last = (await tenant.all('changes')).at(-1);
      expect(last).toMatchObject({
        user: 'cleo',
        from: day(9),
        to: day(11),
        gained: [],
        correction: true,
      });
      await expectViewAndFeedToAgree(tenant, events);
    });

    test("refuse a cursor of another tenant's feed", async () => {
      const one = await getLedger().tenantWith(finance());
      const other = await getLedger().tenantWith(finance());
      const { cursor } = await one.ask('changes');
      expect(await failureOf(other.ask('changes', { after: cursor }))).toMatchObject({
        code: 'feed-gone',
      });
    });

    test('find events by user, space, type, actor and time', async () => {
      const tenant = await getLedger().tenantWith([
        ...finance(),
        event(10, 'license.assigned', { subject: 'idp\\CLEO', license: 'professional' }),
        event(11, 'user.updated', { user: 'cleo', subject: 'IDP\\cleo' }),
      ]);
      const found = async (filter) =>
        (await tenant.all('events', filter, 2)).map(({ position }) => position);
      expect(await found({})).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
      expect(await found({ user: 'cleo' })).toEqual([2, 4, 6, 7, 8, 9]);
      expect(await found({ user: 'ada' })).toEqual([1, 3, 5]);
      expect(await found({ space: 'finance' })).toEqual([5, 6, 7]);
      expect(await found({ space: 'finance', user: 'cleo', atPosition: 6 })).toEqual([6]);
      expect(await found({ type: 'license.assigned' })).toEqual([3, 4, 8]);
      expect(await found({ actor: 'ada' })).toEqual([6, 7]);
      expect(await found({ from: '2025-01-02', to: '2025-01-09' })).toEqual([6, 7]);
    });

    test('resolve names and emails in any letter case', async () => {
      const tenant = await getLedger().tenantWith([
        ...finance(),
        event(3, 'user.updated', { user: 'cleo', name: 'Zoë Ås' }),
      ]);
      for (const text of ['cleo', 'CLEO@example.com', 'cleo marsh', 'ZOE\u0308 ÅS']) {
        expect(await tenant.ask('resolve', { kind: 'user', text })).toMatchObject({
          id: 'cleo',
          name: 'Zoë Ås',
        });
      }
    });
  });
}
