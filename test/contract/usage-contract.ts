import { ReportService } from '@whocould/reports';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf } from '../support/ledger';

const at = (n, minutes) => new Date(Date.parse(day(n)) + minutes * 60_000).toISOString();
const used = (time, data = {}) => event(time, 'access.used', { ...CLEO_OPENS, ...data });
const retraction = ({ source, id }) =>
  event(20, 'event.retracted', { source, id, reason: 'Wrong' });

async function report(tenant, name, parameters) {
  const { content } = await tenant.app
    .get(ReportService)
    .run(tenant.name, name, { parameters, by: 'test' });
  let text = '';
  for await (const piece of content) text += piece;
  return JSON.parse(text);
}

export function describeUsage(ledger) {
  describe('use', () => {
    it('changes no decision, and puts nobody on record', async () => {
      const tenant = await ledger().tenantWith([
        ...finance(),
        used(-30, { user: 'ghost', space: 'attic' }),
      ]);
      expect((await failureOf(tenant.ask('check', { ...CLEO_OPENS, user: 'ghost' }))).code).toBe(
        'unknown-user',
      );
      expect(await tenant.ask('check', { ...CLEO_OPENS, at: day(-5) })).toMatchObject({
        recordStart: day(1),
      });
      await tenant.record(retraction(finance()[0]));
      expect(await tenant.ask('when', CLEO_OPENS)).toMatchObject({ recordStart: day(1) });
      expect(await tenant.all('usage', { user: 'ghost', space: 'attic' })).toMatchObject([
        { time: day(-30) },
      ]);
      for (const typo of [
        { user: 'ghots' },
        { space: 'atic' },
        { action: 'app.opne' },
        { resource: 'x' },
      ])
        await failureOf(tenant.ask('usage', typo));
    });

    it('is listed once a day, in pages, with the period that it covers', async () => {
      const acts = [3, 4, 5].flatMap((n) => [
        used(at(n, 9)),
        used(at(n, 5)),
        used(at(n, 7), { user: 'ada' }),
      ]);
      const tenant = await ledger().tenantWith([...finance(), ...acts]);
      const times = async (filter) =>
        (await tenant.all('usage', filter, 1)).map(({ time }) => time);
      expect(await times()).toEqual([3, 4, 5].flatMap((n) => [at(n, 5), at(n, 7)]));
      expect(await times({ user: 'cleo', on: '2025-01-04' })).toEqual([at(4, 5)]);
      expect(await tenant.ask('usage', { on: '2025-01-08' })).toMatchObject({
        items: [],
        usageCoverage: { from: at(3, 5), to: at(5, 9) },
        caveats: [{ kind: 'usage-coverage' }],
      });
      expect((await tenant.ask('usage', { on: '2025-01-04' })).caveats).toEqual([]);
    });

    it('no longer counts once it is retracted, whichever came first', async () => {
      const acts = [used(3), used(4), used(5)];
      const tenant = await ledger().tenantWith([...finance(), retraction(acts[1])]);
      const { position } = await tenant.record(acts);
      await tenant.record(retraction(acts[2]));
      expect(await tenant.all('usage')).toMatchObject([{ time: day(3) }]);
      expect(await tenant.all('usage', { atPosition: position })).toHaveLength(2);
      expect((await tenant.ask('why', CLEO_OPENS)).lastUsed).toBe(day(3));
    });

    it('of an app counts for the space that the app was in', async () => {
      const tenant = await ledger().tenantWith([
        ...finance(),
        event(1, 'space.created', { space: 'hr', type: 'managed' }),
        event(1, 'app.created', { app: 'a1', name: 'Salaries', space: 'finance' }),
        event(5, 'app.updated', { app: 'a1', space: 'hr' }),
        ...[3, 6].map((n) => used(n, { space: undefined, resource: 'a1' })),
      ]);
      expect(await tenant.all('usage', { space: 'hr', resource: 'Salaries' })).toMatchObject([
        { time: day(6), resourceName: 'Salaries' },
      ]);
      const why = await tenant.ask('why', { ...CLEO_OPENS, at: day(8) });
      expect(why.lastUsed).toBe(day(3));
      expect(why.summary.join(' ')).toContain(
        'last did this on 2025-01-03 00:00 UTC. The record of use covers',
      );
      const review = await report(tenant, 'access-review', { at: day(8) });
      expect(review.items.map(({ user, lastUsed }) => [user, lastUsed])).toEqual([
        ['ada', null],
        ['cleo', day(3)],
      ]);
    });

    it('while denied is a finding, unless caching or a share explains it', async () => {
      const tenant = await ledger().tenantWith([
        ...finance(),
        event(1, 'licence.assigned', { user: 'dev', licence: 'analyzer' }),
        event(1, 'role.granted', { space: 'finance', group: 'g', roles: ['consumer'] }),
        event(1, 'group.member-added', { group: 'g', user: 'dev' }),
        event(9, 'group.member-removed', { group: 'g', user: 'dev' }),
        event(12, 'share.granted', {
          space: 'finance',
          resource: 'r',
          user: 'cleo',
          roles: ['consumer'],
        }),
        used(3),
        used(13, { resource: 'r' }),
        used(at(9, 1)),
        used(at(9, 600), { user: 'dev' }),
        used(at(9, 600)),
        used(11, { user: 'dev' }),
        used(11, { user: 'ghost' }),
      ]);
      const { items, usage, notes } = await tenant.ask('findings', {
        finding: 'used-while-denied',
      });
      expect(usage).toMatchObject({ checked: 7, agree: 2, cached: 2, denied: 2, undecided: 1 });
      expect(items.map(({ user, time }) => [user, time]).sort()).toEqual([
        ['cleo', at(9, 600)],
        ['dev', day(11)],
      ]);
      expect(notes[0]).toContain('Of 7 recorded acts, the ledger agrees with 2');
    });

    it('shows which roles and seats are unused, and when that is not certain', async () => {
      const tenant = await ledger().tenantWith([
        ...finance().slice(0, -1),
        event(38, 'role.granted', { space: 'finance', user: 'new', roles: ['consumer'] }),
        used(3),
        used(40, { user: 'ada' }),
      ]);
      const { items, notes } = await report(tenant, 'unused-access', { at: day(40), days: '30' });
      expect(items).toMatchObject([
        { unused: 'seat', user: 'cleo', licence: ['analyzer'], lastUsed: day(3), certain: true },
        { unused: 'role', user: 'cleo', role: 'consumer', lastUsed: day(3), certain: true },
      ]);
      expect(notes).toContain('1 analyzer seat could be freed.');
      const later = await report(tenant, 'unused-access', { at: day(200), days: '30' });
      expect(later.items.map(({ certain }) => certain)).toEqual(Array(5).fill(false));

      await tenant.record(used(39, { space: undefined, resource: 'an-unlisted-app' }));
      expect(
        (await report(tenant, 'unused-access', { at: day(40), days: '30' })).items,
      ).toMatchObject([{ unused: 'role', user: 'cleo', certain: false }]);
    });
  });
}
