import fc from 'fast-check';
import { believed, expectAnswersToAgree, expectViewAndFeedToAgree } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { day, event } from '../support/events';
import { dice, seeded, tangledHistory } from '../support/histories';

const ALWAYS = { shouldPause: () => Promise.resolve(true) };

export function describePausing(getLedger, runs) {
  test('a batch that pauses is unseen until it ends, whichever projector goes on with it', async () => {
    let pauses = 0;
    const takers = fc.array(fc.constantFrom(0, 0, 1, 'new'), { minLength: 4, maxLength: 4 });
    const property = fc.asyncProperty(tangledHistory, takers, dice, async (events, order, each) => {
      const tenant = getLedger().tenant();
      const newProjector = () => tenant.newProjector({ usersPerChunk: 1 });
      const projectors = [newProjector(), newProjector()];
      const half = Math.ceil(events.length / 2);
      await tenant.record(events.slice(0, half));
      const observe = async () => ({
        feed: await tenant.all('changes', {}, 200),
        now: (await tenant.ask('changes', { after: 'now', shares: true })).cursor,
        trends: await tenant.ask('trends', { from: day(0), to: day(18), points: 18 }),
        access: await tenant.all('access', { at: day(0) }, 200),
      });
      const before = await observe();
      await tenant.append(events.slice(half));
      for (let turn = 0; ; turn++) {
        const projector = projectors[order[turn % order.length]] ?? newProjector();
        const reached = await projector.advance(tenant.name, events.length, ALWAYS);
        if (reached === events.length) break;
        pauses++;
        expect(reached).toBe(half);
        expect(await observe()).toEqual(before);
        if (turn === 1) await expectAnswersToAgree(tenant, events, each, {}, half);
      }
      await expectViewAndFeedToAgree(tenant, events);
      expect(await verifyLedger(tenant.store, tenant.name, [])).toMatchObject({
        viewsTo: events.length,
      });
    });
    await fc.assert(property, seeded(runs));
    expect(pauses).toBeGreaterThan(runs);
  }, 3_600_000);

  test('a batch for thousands of users can pause before the first of them', async () => {
    const people = Array.from({ length: 2000 }, (_, n) =>
      event(0, 'user.created', { user: `u${n}` }),
    );
    const tenant = await getLedger().tenantWith(people);
    const { position } = await tenant.append([
      event(1, 'space.created', { space: 'hall', type: 'managed' }),
      event(1, 'tenant.configured', { defaultLicence: 'professional' }),
      event(2, 'role.granted', { space: 'hall', group: 'everyone', roles: ['consumer'] }),
    ]);
    expect(await tenant.projector.advance(tenant.name, position, ALWAYS)).toBe(2000);
    expect(await tenant.store.views.positions()).toContainEqual(
      expect.objectContaining({
        name: tenant.name,
        paused: expect.objectContaining({ nextUser: 1 }),
      }),
    );
    await tenant.newProjector().catchUp(tenant.name);
    expect(await tenant.ask('summary')).toMatchObject({ people: 2000, spaces: 1, position });
  });

  test('a batch can pause among its events, and a rebuild finishes a paused one', async () => {
    const tenant = await getLedger().tenantWith([
      event(0, 'space.created', { space: 'hall', type: 'managed' }),
      event(0, 'tenant.configured', { defaultLicence: 'professional' }),
    ]);
    const grants = Array.from({ length: 1100 }, (_, n) =>
      event(1, 'role.granted', { space: 'hall', user: `u${n % 200}`, roles: ['consumer'] }),
    );
    await tenant.append(grants);
    const offset = () => tenant.store.views.read(tenant.name, async (views) => views.offset);
    const turn = () => tenant.projector.advance(tenant.name, 1102, ALWAYS);
    const holders = () => tenant.all('who', { space: 'hall', action: 'app.open' }, 1000);

    expect(await turn()).toBe(2);
    expect(await offset()).toMatchObject({ position: 1002, paused: { since: 2, nextUser: 0 } });
    expect(await turn()).toBe(2);
    expect(await offset()).toMatchObject({ position: 1102, paused: { feedLength: 25 } });
    expect(await holders()).toEqual([]);

    expect(await tenant.projector.rebuild(tenant.name)).toMatchObject({ corrections: 0 });
    expect(await holders()).toHaveLength(200);
    const feed = await tenant.all('changes', {}, 200);
    expect(feed.map(({ causes }) => causes.length > 0)).toEqual(Array(200).fill(true));
    expect(believed(feed, 'u199', 'hall', Date.now())).toMatchObject({ 'app.open': 'allow' });
  });
}
