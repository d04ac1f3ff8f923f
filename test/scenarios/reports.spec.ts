import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { believed } from '../support/agreement';
import { auditOf } from '../support/audit';
import { day, event, finance } from '../support/events';
import { HORIZON, seeded, tangledHistory } from '../support/histories';
import { failureOf, openLedger } from '../support/ledger';
import { highest, naiveReplay } from '../support/naive-replay';

const PERIOD = { from: day(0), to: HORIZON };
const ALL = {
  'access-review': PERIOD,
  'joiners-movers-leavers': PERIOD,
  'privileged-access': PERIOD,
  'separation-of-duties': {
    ...PERIOD,
    first: 'app.open',
    second: 'app.delete,sheet.add-private',
    anywhere: 'true',
  },
  'licence-mismatch': PERIOD,
  'late-corrections': { ...PERIOD, earlier: '1' },
};

let ledger, audit;
beforeAll(async () => (audit = await auditOf((ledger = await openLedger()))));

const rowsOf = async (tenant, name, more) =>
  (await audit.report(tenant, name, { ...ALL[name], ...more })).items;
const inForce = (rows, ms, [from, to] = ['from', 'to']) =>
  rows.filter(
    (row) => Date.parse(row[from]) <= ms && (row[to] === null || ms < Date.parse(row[to])),
  );
const holdingsIn = (rows, ms) =>
  inForce(rows, ms, ['since', 'until'])
    .map(({ user, space, role, resource, group }) => [user, space, role, resource, group].join('|'))
    .sort();
const forAnyHistory = (check) =>
  fc.assert(
    fc.asyncProperty(tangledHistory, async (events) =>
      check(await ledger.tenantWith(events), naiveReplay(events), events),
    ),
    seeded(12),
  );

/** What the changes make of the earlier decisions, for every pair and instant, must be the later ones. */
function expectToLead(changes, before, after) {
  for (const ms of after.times) {
    for (const [user, space] of after.users.flatMap((each) =>
      after.spaces.map((one) => [each, one]),
    )) {
      const was = Object.entries(before.at(ms).decisions(user, space));
      const having = (wanted) =>
        was.filter(([, decision]) => decision === wanted).map(([action]) => action);
      const start = {
        user,
        space,
        from: day(0),
        to: null,
        gained: having('allow'),
        uncertain: having('unknown'),
        lost: [],
      };
      expect(
        Object.entries(believed([start, ...changes], user, space, ms))
          .sort()
          .join(),
      ).toBe(Object.entries(after.at(ms).decisions(user, space)).sort().join());
    }
  }
}

describe('against a naive replay', () => {
  test('the access review and privileged access', () =>
    forAnyHistory(async (tenant, { at, times, spaces, policiesInForce }) => {
      const review = await rowsOf(tenant, 'access-review');
      const privileged = await rowsOf(tenant, 'privileged-access');
      const ofOne = await rowsOf(tenant, 'access-review', { space: spaces.slice(0, 1) });
      const hasFacilitators = policiesInForce().some(({ spaceTypes }) =>
        spaceTypes.some(({ roles }) => roles.includes('facilitator')),
      );
      const privilegedRoles = hasFacilitators ? ['owner', 'facilitator'] : ['owner'];
      for (const ms of times) {
        const held = at(ms).holdings();
        const within = (pattern) =>
          held.filter((each) => pattern(each.replace('auth0|', '').split('|')));
        expect(holdingsIn(review, ms)).toEqual(held);
        expect(holdingsIn(ofOne, ms)).toEqual(
          within(([, space]) => space === '' || space === spaces[0]),
        );
        expect(holdingsIn(privileged, ms)).toEqual(
          within(([, space, role]) => space === '' || privilegedRoles.includes(role)),
        );
      }
    }));

  test('joiners, movers and leavers', () =>
    forAnyHistory(async (tenant, { at, times, users }) => {
      const stateOf = (user, ms) => {
        const world = at(ms);
        if (world.users.get(user)?.status !== 'active') return undefined;
        const groups = world.groupsOf(user);
        const licence =
          Object.assign(Object.create(world), { defaultLicence: null }).licenceOf(user) ?? 'none';
        return [
          world
            .holdings()
            .filter((each) => each.startsWith(`${user}|`) && !each.endsWith('|everyone')),
          groups.sort(),
          licence,
        ].join(';');
      };
      const expected = users.flatMap((user) =>
        times.flatMap((ms) => {
          const was = stateOf(user, ms - 1);
          const is = stateOf(user, ms);
          return was === is
            ? []
            : [`${user} ${ms} ${was && is ? 'mover' : is ? 'joiner' : 'leaver'}`];
        }),
      );
      const rows = (await rowsOf(tenant, 'joiners-movers-leavers')).filter(
        ({ change }) => change !== 'earlier-leaver',
      );
      expect(
        rows.map(({ user, time, change }) => `${user} ${Date.parse(time)} ${change}`).sort(),
      ).toEqual(expected.sort());
    }));

  test('separation of duties', () =>
    forAnyHistory(async (tenant, { at, times, users, spaces, knows }) => {
      if (!knows('app.open')) {
        expect((await failureOf(rowsOf(tenant, 'separation-of-duties'))).code).toBe(
          'unknown-action',
        );
        return;
      }
      const across = await rowsOf(tenant, 'separation-of-duties');
      const within = await rowsOf(tenant, 'separation-of-duties', { anywhere: 'false' });
      for (const [user, ms] of users.flatMap((each) => times.map((time) => [each, time]))) {
        const holds = (among, actions) =>
          highest(
            among.flatMap((space) => actions.map((action) => at(ms).decide(user, space, action))),
          );
        const breach = (among) => {
          const sets = [
            holds(among, ['app.open']),
            holds(among, ['app.delete', 'sheet.add-private']),
          ];
          return ['deny', 'unknown', 'allow'].find((decision) => sets.includes(decision));
        };
        const reported = (rows) =>
          highest(
            inForce(rows, ms)
              .filter((row) => row.user === user)
              .map(({ decision }) => decision),
          );
        expect([reported(across), reported(within)]).toEqual([
          breach(spaces),
          highest(spaces.map((space) => breach([space]))),
        ]);
      }
    }));

  test('licence mismatch', () =>
    forAnyHistory(async (tenant, { at, times, users, spaces }) => {
      const rows = (await rowsOf(tenant, 'licence-mismatch')).filter(
        ({ mismatch, certain }) => certain || mismatch === 'idle-professional',
      );
      for (const [user, ms] of users.flatMap((each) => times.map((time) => [each, time]))) {
        const world = at(ms);
        const licence =
          world.users.get(user)?.status === 'active' &&
          world.policy.name.startsWith('qlik') &&
          world.licenceOf(user);
        const positions = spaces.flatMap((space) => world.positionOf(user, space) ?? []);
        const manages = positions.some(({ roles }) =>
          roles.some((role) => !['consumer', 'contributor', 'dataconsumer'].includes(role)),
        );
        const withShares = spaces.flatMap((space) =>
          ['r1', 'r2'].flatMap((resource) => world.positionOf(user, space, resource) ?? []),
        );
        const gains = (position) =>
          world.policy.actions.some(
            ({ name }) =>
              world.decide(user, '', name, position) !==
              world.decide(user, '', name, { ...position, licence: 'analyzer' }),
          );
        const expected =
          licence === 'analyzer' && manages
            ? ['analyzer-in-management']
            : licence === 'professional' && ![...positions, ...withShares].some(gains)
              ? ['idle-professional']
              : [];
        expect([
          ...new Set(
            inForce(rows, ms)
              .filter((row) => row.user === user)
              .map(({ mismatch }) => mismatch),
          ),
        ]).toEqual(expected);
      }
    }));

  test('late corrections, and a simulation of the same events', () =>
    forAnyHistory(async (tenant, _replay, history) => {
      const earlier = Math.ceil(history.length * 0.8);
      // Whatever else is new, one old event is retracted, and so is the last one.
      const retractions = [history[earlier >> 1], history.at(-1)].map(({ source, id }) =>
        event(1, 'event.retracted', { source, id, reason: 'A slip' }),
      );
      await tenant.record(retractions);
      const events = [...history, ...retractions];
      const before = naiveReplay(events.slice(0, earlier));
      const after = naiveReplay(events);
      expectToLead(
        await rowsOf(tenant, 'late-corrections', { earlier: `${earlier}` }),
        before,
        after,
      );
      expectToLead(
        await audit.simulate(tenant, events.slice(earlier), { atPosition: `${earlier}` }),
        before,
        after,
      );
      const shorter = await ledger.tenantWith(events.slice(0, earlier));
      expectToLead(await audit.simulate(shorter, events.slice(earlier)), before, after);
      expect(await shorter.record(events)).toMatchObject({ duplicates: earlier });
    }));
});

test('a report at a position stays the same after late events and a rebuild', async () => {
  const [events, late] = fc
    .sample(tangledHistory, { seed: 3, numRuns: 20 })
    .sort((a, b) => b.length - a.length);
  const tenant = await ledger.tenantWith(events);
  const files = () =>
    Promise.all(
      Object.entries(ALL).map(([name, asked]) =>
        audit.file(tenant, name, { ...asked, atPosition: `${events.length}` }).then(String),
      ),
    );
  const before = await files();
  await tenant.record(late.map((each) => ({ ...each, source: 'late' })));
  await tenant.projector.rebuild(tenant.name);
  expect(await files()).toEqual(before);
  expect(before.filter((file) => JSON.parse(file).rows === 0).length).toBeLessThan(2);
});

test('rows name who granted a role, self-grants, short grants, shares and what a leaver keeps', async () => {
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(
      '2025-01-04T09:00:00Z',
      'role.granted',
      { space: 'finance', user: 'cleo', roles: ['facilitator'] },
      { userid: 'cleo' },
    ),
    event('2025-01-04T10:30:00Z', 'role.revoked', {
      space: 'finance',
      user: 'cleo',
      roles: ['facilitator'],
    }),
    event(3, 'share.granted', {
      space: 'finance',
      resource: 'budget',
      user: 'bo',
      roles: ['consumer'],
    }),
    event(6, 'user.updated', { user: 'cleo', status: 'disabled' }, { userid: 'ada' }),
  ]);
  expect(
    await audit.report(tenant, 'access-review', { at: day(5), tz: 'Europe/Oslo' }),
  ).toMatchObject({
    tenant: tenant.name,
    zone: 'Europe/Oslo',
    position: 11,
    policies: ['qlik-cloud-1'],
    items: [
      { user: 'ada', route: 'owner' },
      {
        user: 'cleo',
        role: 'consumer',
        licence: ['analyzer'],
        since: day(2),
        until: day(9),
        grantedByName: 'Ada Brandt',
      },
      { user: 'bo', route: 'share', resource: 'budget', missing: ['licence'] },
    ],
    unknown: 1,
  });
  expect(await rowsOf(tenant, 'privileged-access')).toMatchObject([
    { flags: ['privileged'] },
    { flags: ['privileged', 'short-lived', 'self-grant'], hours: 1.5 },
  ]);
  expect(
    await rowsOf(tenant, 'joiners-movers-leavers', { from: day(7), to: day(8) }),
  ).toMatchObject([
    {
      change: 'earlier-leaver',
      user: 'cleo',
      by: 'ada',
      stillHolds: ['consumer in Finance', 'licence analyzer'],
    },
  ]);
  expect((await failureOf(audit.report(tenant, 'access-review', { space: 'finanse' }))).code).toBe(
    'unknown-space',
  );
  expect(
    (
      await failureOf(
        audit.report(tenant, 'separation-of-duties', { first: 'app.opn', second: 'app.open' }),
      )
    ).code,
  ).toBe('unknown-action');
  expect(
    await audit.simulate(tenant, [{ type: 'space.deleted', data: { space: 'finance' } }]),
  ).toMatchObject([{ user: 'ada', to: null, lost: expect.arrayContaining(['app.open']) }]);
});

test('names stay text in every format, and each states what it is', async () => {
  const name = '=cmd()<script>&"_x0041_';
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(1, 'user.updated', { user: 'ada', name }),
  ]);
  const as = (format) => audit.file(tenant, 'access-review', { at: day(1), format });
  const stated = [
    ['Tenant', tenant.name],
    ['Period', day(1)],
    ['Zone', 'UTC'],
    ['Position', '8'],
    ['Policy', 'qlik-cloud-1'],
    ['Unknown', '0'],
  ];

  const [, row, ...rest] = parse(await as('csv'), { bom: true });
  expect(row[1]).toBe(`'${name}`);
  expect(rest.map(([label, text]) => [label.slice(2), text])).toEqual(
    expect.arrayContaining(stated),
  );

  const html = String(await as('html'));
  expect(html).not.toContain('<script');
  for (const [label, text] of stated) expect(html).toContain(`<dt>${label}</dt><dd>${text}</dd>`);

  const book = await as('xlsx');
  const [rows, about] = await readWorkbook(book);
  expect(rows.data[1][1]).toMatch(/^=cmd\(\)<script>&"_/);
  expect(about.data).toEqual(expect.arrayContaining(stated));
  expect(strFromU8(unzipSync(book)['xl/worksheets/sheet1.xml'])).not.toContain('<f>');
});

test('those who left before the record, who ended a role, and what is not known', async () => {
  const hold = (user, role, licence) => [
    event(1, 'role.granted', { space: 'finance', user, roles: [role] }),
    event(1, 'licence.assigned', { user, licence }),
  ];
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(1, 'user.updated', { user: 'gone', status: 'disabled' }),
    ...hold('gone', 'consumer', 'none'),
    ...hold('odd-role', 'wizard', 'professional'),
    ...hold('odd-seat', 'facilitator', 'analyser'),
  ]);
  const changes = await rowsOf(tenant, 'joiners-movers-leavers');
  expect(changes.filter(({ user }) => user === 'gone')).toMatchObject([
    { change: 'earlier-leaver', stillHolds: ['consumer in Finance'] },
  ]);
  expect(changes.find(({ time }) => time === day(9))).toMatchObject({ change: 'mover', by: 'ada' });
  expect(await rowsOf(tenant, 'licence-mismatch')).toMatchObject([
    { user: 'odd-role', certain: false },
    { user: 'odd-seat', certain: false },
  ]);
});
