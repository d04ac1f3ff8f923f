import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { fixture, importing, table } from '../support/lists';
import { FINANCE, march, samples } from '../support/qlik-samples';

let ledger, tenant;
beforeAll(async () => (ledger = await openLedger()));
beforeEach(() => (tenant = importing(ledger, ledger.tenant())));

const UTC = { tz: 'UTC' };
const grant = (user, space = 'finance') =>
  table('user,space,role,from', [`${user},${space},consumer,2025-02-01`]);
const idOf = async (kind, text) => (await tenant.ask('resolve', { kind, text })).id;

describe("on top of Qlik's samples", () => {
  const file = fixture('sheets/qlik-ledger-user-by-email-space-by-name.csv');
  const decide = async () =>
    tenant.ask('check', {
      user: await idOf('user', 'cleo@example.com'),
      space: await idOf('space', 'Finance Reports'),
      action: 'app.open',
      at: march(2),
    });
  beforeEach(async () => {
    const parts = samples('rest-0301').map((content, n) => ({ name: `list ${n}`, content }));
    await tenant.app.get(QlikSnapshotService).apply(tenant.name, assembleLists(parts), {
      asOf: Date.parse(march(1)),
    });
    await tenant.catchUp();
  });

  test('an email and a name are matched to the ids that the ledger has', async () => {
    const { ids } = await tenant.importFile(file, UTC);
    expect(ids).toMatchObject({ matched: [{ by: 'email' }, { id: FINANCE, by: 'name' }], new: [] });
    expect(await decide()).toMatchObject({ decision: 'allow', caveats: [] });
  });

  test('with exact ids they are new, the answer and doctor say so, and a retraction mends it', async () => {
    const { ids } = await tenant.importFile(file, { ...UTC, exactIds: true });
    expect(ids.new.map(({ id }) => id)).toEqual(['cleo@example.com', 'Finance Reports']);
    expect(await decide()).toMatchObject({
      decision: 'deny',
      caveats: [{ kind: 'lookalike' }, { kind: 'lookalike' }],
    });
    expect(await tenant.findings('lookalike')).toHaveLength(2);

    await tenant.retract({ import: 'last' });
    expect(await decide()).toMatchObject({ decision: 'allow', caveats: [] });
    expect(await tenant.findings('lookalike')).toEqual([]);
    expect((await tenant.importFile(file, UTC)).ids.new).toEqual([]);
  });
});

test('an end goes to the same person in another letter case', async () => {
  for (const name of ['first', 'second'])
    await tenant.importFile(fixture(`sheets/email-case-${name}-file.csv`), UTC);
  const opens = (date) => tenant.allowed(date, { space: 'finance', action: 'app.open' });
  expect([await opens(30), await opens(150)]).toEqual([['Cleo.Marsh@Example.com'], []]);
});

test('a name that fits two is refused with both, unless the row has an email', async () => {
  const namesake = event(1, 'user.created', {
    user: 'cleo2',
    name: 'Cleo Marsh',
    email: 'cm@example.com',
  });
  await tenant.record([...finance(), namesake]);
  const { details } = await failureOf(tenant.importFile(grant('cleo marsh'), UTC));
  expect(details.errors).toMatchObject([
    {
      line: 2,
      field: 'user',
      message: expect.stringMatching(/"cleo" \(Cleo Marsh, cleo@.*"cleo2"/),
    },
  ]);
  const withEmail = async (email) =>
    (
      await tenant.importFile(
        table('user,email,space,role,from', [`Cleo Marsh,${email},finance,consumer,2025-02-01`]),
        { ...UTC, dryRun: true },
      )
    ).ids;
  expect((await withEmail('CM@example.com')).matched).toMatchObject([{ id: 'cleo2' }]);
  expect((await withEmail('third@example.com')).new).toEqual([{ kind: 'user', id: 'Cleo Marsh' }]);
});

test('a row that creates a space is not taken for another of that name', async () => {
  await tenant.record([event(1, 'space.created', { space: 's1', type: 'managed', name: 'Sales' })]);
  const { ids } = await tenant.importFile(
    'time,type,space,space_type\n2025-02-01,space.created,sales,shared\n',
    UTC,
  );
  expect(ids).toMatchObject({ matched: [], new: [{ id: 'sales' }] });
});

test.each([
  ['an id in another case', { user: 'Cleo' }, true],
  ['an email as an id', { user: 'CLEO@example.com' }, true],
  ['the same email', { user: 'other', email: 'cleo@example.com' }, true],
  ['only the same name', { user: 'other', name: 'Cleo Marsh' }, false],
])('events that give %s', async (_case, data, isAlike) => {
  await tenant.record([...finance(), event(1, 'user.created', data)]);
  const asked = { ...CLEO_OPENS, at: day(5) };
  const kinds = isAlike ? ['lookalike'] : [];
  expect(await tenant.caveats('check', asked)).toEqual(kinds);
  expect(await tenant.caveats('check', { ...asked, user: data.user })).toEqual(kinds);
  expect(await tenant.caveats('who', { ...asked, user: undefined })).toEqual(kinds);
  expect(await tenant.caveats('check', { ...asked, atPosition: 7 })).toEqual([]);
  expect(await tenant.findings('lookalike')).toHaveLength(kinds.length);
});
