import fc from 'fast-check';
import { day, event, finance } from '../support/events';
import { licenceHistory, seeded, tangledHistory } from '../support/histories';
import { naiveReplay } from '../support/naive-replay';

function naiveCensus(world) {
  const active = [...world.users].filter(([, { status }]) => status === 'active').map(([id]) => id);
  const decisionsOf = (user) =>
    [...world.spaces.keys()].flatMap((space) => Object.values(world.decisions(user, space)));
  const people = active.filter((user) => decisionsOf(user).includes('allow')).length;
  const licences = {};
  for (const name of active.map((user) => world.licenceOf(user) ?? ''))
    licences[name] = (licences[name] ?? 0) + 1;
  const spaces = [...world.spaces.values()].filter(({ deleted }) => !deleted).length;
  return {
    people,
    uncertain: active.filter((user) => decisionsOf(user).length > 0).length - people,
    spaces,
    licences,
  };
}

export function describeDashboard(getLedger) {
  test('trends agree with a naive replay as the log grows, and at an earlier position', async () => {
    const property = fc.asyncProperty(tangledHistory, async (events) => {
      const tenant = getLedger().tenant();
      const half = Math.ceil(events.length / 2);
      for (const [sent, atPosition] of [[half], [events.length], [events.length, half]]) {
        await tenant.record(events.slice(0, sent));
        const { at } = naiveReplay(events.slice(0, atPosition ?? sent));
        const points = await tenant.all(
          'trends',
          { from: day(0), to: day(18), points: 18, atPosition },
          10,
        );
        expect(points).toHaveLength(18);
        expect(points).toEqual(
          points.map((point) => ({ at: point.at, ...naiveCensus(at(Date.parse(point.at))) })),
        );
      }
    });
    await fc.assert(property, seeded(8));
  });

  test('questions that are repeated, and so answered from memory, follow each change', async () => {
    const tenant = await getLedger().tenantWith(finance());
    const pair = { space: 'finance', user: 'cleo' };
    const instants = [1, 2, 5, 9, 12, 13].flatMap((n) => [
      Date.parse(day(n)) - 1,
      Date.parse(day(n)),
    ]);
    const log = finance();
    for (const change of [
      event(12, 'role.granted', { ...pair, roles: ['consumer'] }),
      event(5, 'role.revoked', pair),
      event(1, 'space.created', { space: 'elsewhere', type: 'managed' }),
      event(13, 'user.deleted', { user: 'ada' }),
    ]) {
      await tenant.record([change]);
      log.push(change);
      const { decide } = naiveReplay(log);
      for (const ms of [...instants, ...instants]) {
        const asked = { space: 'finance', action: 'app.open', at: new Date(ms).toISOString() };
        const allowed = ['ada', 'cleo'].filter(
          (user) => decide(user, 'finance', 'app.open', ms) === 'allow',
        );
        for (const user of ['ada', 'cleo'])
          expect(await tenant.decide({ ...asked, user })).toBe(
            decide(user, 'finance', 'app.open', ms),
          );
        expect((await tenant.all('who', asked, 1)).map(({ user }) => user)).toEqual(allowed);
      }
    }
  });

  test('findings are the same from the stored marks as from all the facts', async () => {
    const kinds = new Set();
    const histories = fc.oneof(tangledHistory, licenceHistory);
    const property = fc.asyncProperty(histories, async (tangle) => {
      // Random histories seldom leave these faults standing.
      const events = [
        event(0, 'space.created', { space: 'lab', type: 'managed' }),
        event(1, 'share.granted', { space: 'lab', resource: 'r', group: 'g1', roles: ['odd'] }),
        event(3, 'role.granted', { space: 'lab', group: 'g2', roles: ['odder'] }),
        event(4, 'group.member-added', { group: 'g1', user: 'ann' }),
        ...tangle,
        event(2, 'user.deleted', { user: 'ann' }),
      ];
      const tenant = getLedger().tenant();
      for (let sent = 0; sent < events.length; sent += 7)
        await tenant.record(events.slice(sent, sent + 7));
      const ask = (atPosition) =>
        Promise.all(
          [2, 7, 13, 18].map((n) => tenant.all('findings', { at: day(n), atPosition }, 1000)),
        );
      const latest = await ask();
      // Marks serve only the latest position.
      await tenant.record([event(0, 'group.updated', { group: 'later', name: 'Later' })]);
      expect(latest).toEqual(await ask(events.length));
      for (const { kind } of latest.flat()) kinds.add(kind);
    });
    await fc.assert(property, seeded(12));
    expect([...kinds]).toEqual(
      expect.arrayContaining([
        'contradiction',
        'grant-to-deleted-user',
        'member-without-licence',
        'unknown-licence',
        'unknown-role',
        'unknown-space-type',
        'unmatched-licence',
      ]),
    );
  }, 3_600_000);

  test('summaries that wait for their turn hold no connection', async () => {
    const { store, tenantWith } = getLedger();
    const tenant = await tenantWith(finance());
    await tenant.ask('summary');
    const read = store.views.read.bind(store.views);
    let open = 0;
    let most = 0;
    const spy = jest.spyOn(store.views, 'read').mockImplementation((...args) => {
      most = Math.max(most, ++open);
      return read(...args).finally(() => open--);
    });
    const asking = Array.from({ length: 40 }, () => tenant.ask('summary', { at: day(3) }));
    const answers = await Promise.all(asking).finally(() => spy.mockRestore());
    expect(answers.map(({ people }) => people)).toEqual(Array(40).fill(2));
    expect(most).toBeLessThan(5);
  });

  test('the summary, search, timelines and recent changes', async () => {
    const tenant = await getLedger().tenantWith([
      ...finance(),
      event(3, 'group.member-added', { group: '100%', user: 'cleo' }),
      event(4, 'role.granted', { space: 'finance', group: '100%', roles: ['contributor'] }),
      event(5, 'group.deleted', { group: '100%' }),
    ]);
    expect(await tenant.ask('summary', { at: day(3) })).toMatchObject({
      people: 2,
      spaces: 1,
      licences: { analyzer: 1, professional: 1 },
      health: { logEnd: 10, lag: 0 },
    });
    const found = async (parameters) =>
      (await tenant.all('search', parameters, 1)).map(({ id }) => id);
    expect([
      await found({ text: 'MARSH' }),
      await found({ text: '@example' }),
      await found({ text: '%' }),
      await found({ kind: 'space' }),
    ]).toEqual([['cleo'], ['ada', 'cleo'], ['100%'], ['finance']]);
    const holdings = [
      { role: 'consumer', route: 'direct', since: day(2), until: day(9) },
      { role: 'contributor', group: '100%', since: day(4), until: day(5) },
    ];
    expect(
      await tenant.all('members', { space: 'finance', at: day(3), actions: 'app.delete' }, 1),
    ).toMatchObject([
      { user: 'ada', decisions: { 'app.delete': 'allow' } },
      { user: 'cleo', holdings, decisions: { 'app.delete': 'deny' } },
    ]);
    expect(await tenant.ask('members', { space: 'finance', at: day(3) })).toMatchObject({
      at: day(3),
      recordStart: day(1),
    });
    expect(await tenant.all('holdings', { user: 'cleo' }, 1)).toMatchObject(holdings);
    expect(await tenant.ask('holdings', { user: 'cleo' })).toMatchObject({
      recordStart: day(1),
      groups: [{ value: '100%', from: day(3), to: day(5) }],
      licences: [{ value: 'analyzer' }],
    });
    expect(await tenant.all('recent', {}, 2)).toEqual((await tenant.all('changes')).reverse());
    expect(await tenant.all('recent', { at: day(1) })).toMatchObject([{ user: 'ada' }]);
  });
}
