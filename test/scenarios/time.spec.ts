import { CLEO_OPENS, day, event, finance } from '../support/events';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';

let ledger, now;
beforeAll(async () => (ledger = await openLedger(embeddedSettings(), { clock: () => now })));
beforeEach(() => (now = Date.parse(day(20))));

const WHO = { space: 'finance', action: 'app.open' };

describe('valid time', () => {
  let tenant;
  beforeEach(async () => (tenant = await ledger.tenantWith(finance())));

  test('an interval includes its start and excludes its end', async () => {
    const instants = ['01T23:59:59.999', '02T00:00:00', '08T23:59:59.999', '09T00:00:00'];
    const decisions = instants.map((time) =>
      tenant.decide({ ...CLEO_OPENS, at: `2025-01-${time}Z` }),
    );
    expect(await Promise.all(decisions)).toEqual(['deny', 'allow', 'allow', 'deny']);
  });

  test.each([
    [{ on: '2025-01-08' }, '2025-01-08T00:00:00.000Z', '2025-01-09T00:00:00.000Z'],
    [
      { from: '2025-01-01', to: '2025-01-31' },
      '2025-01-01T00:00:00.000Z',
      '2025-02-01T00:00:00.000Z',
    ],
    [
      { on: '2025-03-30', tz: 'Europe/Oslo' },
      '2025-03-29T23:00:00.000Z',
      '2025-03-30T22:00:00.000Z',
    ],
    [
      { on: '2018-11-04', tz: 'America/Sao_Paulo' },
      '2018-11-04T03:00:00.000Z',
      '2018-11-05T02:00:00.000Z',
    ],
    [
      { from: '2025-01-01 09:00', to: '2025-01-01T12:00:00 02:00', tz: 'UTC+1' },
      '2025-01-01T08:00:00.000Z',
      '2025-01-01T10:00:00.000Z',
    ],
  ])('%j is echoed as the instants used', async (period, from, to) => {
    expect(await tenant.ask('who', { ...WHO, ...period })).toMatchObject({ from, to });
  });

  test.each([
    ['at', { at: '2025-02-30' }, 'does not exist'],
    ['at', { at: '2025-01-05T09:00:00' }, 'no time zone'],
    ['at', { at: '5/1/2025' }, 'not a date'],
    ['at', { at: '2025-03-30T02:30', tz: 'Europe/Oslo' }, 'skipped'],
    ['at', { at: '2025-10-26T02:30', tz: 'Europe/Oslo' }, 'showed twice'],
    ['at', { at: day(1), on: '2025-01-01' }, 'together with a period'],
    ['tz', { tz: 'Mars/Olympus' }, 'not a time zone'],
    ['tz', { tz: 'UTC+99' }, 'not a time zone'],
    ['tz', { tz: 'local' }, 'not a time zone'],
    ['to', { from: day(1) }, 'is required'],
    ['to', { from: day(2), to: day(2) }, 'later than from'],
    ['limit', { limit: 10_001 }, 'from 1 to 10000'],
    ['atPosition', { atPosition: 8 }, 'past the end of the log'],
    ['knownAt', { knownAt: day(21) }, 'in the future'],
    ['knownat', { knownat: day(1) }, 'Did you mean "knownAt"'],
  ])('a bad %s is refused: %j', async (field, parameters, words) => {
    expect(await failureOf(tenant.ask('who', { ...WHO, ...parameters }))).toMatchObject({
      code: 'invalid-request',
      details: { errors: [{ field, message: expect.stringContaining(words) }] },
    });
  });

  test('a diff puts a change at midnight on the day that it begins', async () => {
    const changed = async (period) =>
      (await tenant.ask('diff', period)).items.map(({ user }) => user);
    expect(await changed({ on: '2025-01-09' })).toEqual(['cleo']);
    expect(await changed({ on: '2025-01-08' })).toEqual([]);
    expect(await changed({ from: '2025-01-03', to: '2025-01-08' })).toEqual([]);
  });

  test('intervals are cut to the period asked about', async () => {
    const period = { from: day(4), to: day(12) };
    const cut = [{ from: day(4), to: day(9), decision: 'allow' }];
    expect((await tenant.ask('when', { ...CLEO_OPENS, ...period })).items).toEqual(cut);
    expect((await tenant.ask('who', { ...WHO, ...period })).items[1]).toMatchObject({
      user: 'cleo',
      intervals: cut,
    });
  });

  test('"now" stays one instant from page to page, and a token fits no other question', async () => {
    now = Date.parse(day(8));
    const first = await tenant.ask('who', { ...WHO, limit: 1 });
    now = Date.parse(day(10));
    expect(await tenant.ask('who', { ...WHO, after: first.next })).toMatchObject({
      at: day(8),
      items: [{ user: 'cleo' }],
    });
    for (const other of [{ action: 'app.list' }, { at: day(3) }, { after: `${first.next}0` }]) {
      expect(
        await failureOf(tenant.ask('who', { ...WHO, after: first.next, ...other })),
      ).toMatchObject({ code: 'invalid-cursor' });
    }
  });

  test('answers carry the names of the time asked about', async () => {
    await tenant.record([
      event(6, 'user.updated', { user: 'cleo', name: 'Cleo Vance' }),
      event(6, 'space.updated', { space: 'finance', name: 'Treasury' }),
    ]);
    const names = async (asked) => {
      const { userName, spaceName } = await tenant.ask('check', { ...CLEO_OPENS, ...asked });
      return `${userName} in ${spaceName}`;
    };
    expect(await names({ at: day(5) })).toBe('Cleo Marsh in Finance');
    expect(await names({ at: day(6) })).toBe('Cleo Vance in Treasury');
    expect(await names({ at: day(6), atPosition: 7 })).toBe('Cleo Marsh in Finance');
  });
});

describe('recorded time', () => {
  test('a late event corrects the past, but not what was known then', async () => {
    const tenant = await ledger.tenantWith(finance());
    const { cursor } = await tenant.ask('changes');
    now = Date.parse(day(25));
    const late = event(4, 'licence.revoked', { user: 'cleo' });
    await tenant.record([late]);
    const asked = { ...CLEO_OPENS, at: day(5) };
    expect(await tenant.ask('check', asked)).toMatchObject({ decision: 'deny', position: 8 });
    expect(await tenant.ask('check', { ...asked, knownAt: day(24) })).toMatchObject({
      decision: 'allow',
      position: 7,
    });
    expect(await tenant.ask('check', { ...asked, knownAt: day(19) })).toMatchObject({
      decision: 'deny',
      position: 0,
    });
    expect(
      (await tenant.ask('changes', { after: cursor, action: 'app.open' })).items,
    ).toMatchObject([
      {
        user: 'cleo',
        from: day(4),
        to: day(9),
        lost: ['app.open'],
        correction: true,
        causes: [{ id: late.id }],
      },
    ]);
  });

  test('an event in order is no correction, and one that changes nothing is no change', async () => {
    const tenant = await ledger.tenantWith(finance());
    const { cursor } = await tenant.ask('changes');
    for (const time of [10, 11])
      await tenant.record([
        event(time, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'] }),
      ]);
    expect(await tenant.ask('changes', { after: cursor })).toMatchObject({
      items: [
        { from: day(10), to: null, correction: false, position: 8, causes: [{ position: 8 }] },
      ],
      position: 9,
    });
    expect((await tenant.ask('changes', { atPosition: 7 })).cursor).toBe(cursor);
  });

  test('someone on record only later is denied, and someone never named is not found', async () => {
    const tenant = await ledger.tenantWith([
      ...finance(),
      event(15, 'user.created', { user: 'dev' }),
    ]);
    expect(await tenant.decide({ ...CLEO_OPENS, user: 'dev', atPosition: 7 })).toBe('deny');
    expect(await failureOf(tenant.ask('check', { ...CLEO_OPENS, user: 'celo' }))).toMatchObject({
      code: 'unknown-user',
      details: { suggestions: ['cleo'] },
    });
  });

  test('a user whom the views have not reached is waited for, never "not found"', async () => {
    const tenant = await ledger.tenantWith(finance());
    await tenant.append([event(15, 'user.created', { user: 'dev' })]);
    expect(await failureOf(tenant.ask('check', { ...CLEO_OPENS, user: 'dev' }))).toMatchObject({
      code: 'views-behind',
    });
    expect(await tenant.ask('check', CLEO_OPENS)).toMatchObject({ position: 7 });
  });
});
