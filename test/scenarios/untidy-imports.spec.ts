import { SimulationService } from '@whocould/reports';
import { day, event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { codeTenant, readers, table } from '../support/lists';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const pulls = (user, date) => ({ user, space: 'app', action: 'pull', at: day(date) });
const people = (...rows) => table('user,name,email,space,role', rows);
const members = (...rows) => table('user,group', rows);
const groupReads = (...groups) =>
  table(
    'group,space,role',
    groups.map((each) => `${each},app,read`),
  );

test.each([[[0, 1]], [[1, 0]]])(
  'files of one list may name a person by id and by email: order %j',
  async (order) => {
    const tenant = await codeTenant(ledger);
    const files = [members('BOB@x.example,staff'), people('u2,Bob Ray,bob@x.example,wiki,read')];
    await tenant.list(1, [...order.map((index) => files[index]), groupReads('staff')]);
    expect(await tenant.allowed(2)).toEqual(['u2']);
  },
);

test('rows of one plain file may do so too, unless ids are exact', async () => {
  const file = people('Bob Ray,,bob@x.example,app,read', 'u2,Bob Ray,bob@x.example,wiki,read');
  const options = { asOf: Date.parse(day(1)), spaceType: 'repo' };
  const [matched, exact] = await Promise.all([codeTenant(ledger), codeTenant(ledger)]);
  await matched.importFile(file, options);
  await exact.importFile(file, { ...options, exactIds: true });
  expect(await matched.allowed(2)).toEqual(['u2']);
  expect(await exact.allowed(2)).toEqual(['Bob Ray']);
});

test('rows that were matched to a wrong id stay in view after its import is retracted', async () => {
  const tenant = await codeTenant(ledger);
  const wrong = await tenant.list(1, people('1024,Ann Lee,ann@x.example,wiki,read'));
  const dependent = await tenant.list(1, readers(['ann@x.example']), { list: 'apps' });
  await tenant.list(1, people('1042,Ann Lee,ann@x.example,wiki,read'));
  const { notes } = await tenant.retract({ import: String(wrong.import) });
  expect(notes).toContainEqual(expect.stringContaining(`import ${dependent.import} matched`));
  expect(await tenant.caveats('check', pulls('1042', 2))).toEqual(['lookalike']);
  expect(await tenant.findings('lookalike')).toHaveLength(1);

  await tenant.retract({ import: String(dependent.import) });
  await tenant.list(1, readers(['ann@x.example']), { list: 'apps' });
  expect(await tenant.ask('check', pulls('1042', 2))).toMatchObject({
    decision: 'allow',
    caveats: [],
  });
});

test('a group that resembles another is a caveat for its members and its spaces', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, [members('ann,staff', 'bob,other'), readers(['cy'])]);
  expect(await tenant.caveats('check', pulls('ann', 5))).toEqual([]);
  await tenant.record([
    event(2, 'role.granted', { space: 'app', group: 'Staff', roles: ['read'] }),
  ]);
  expect(await tenant.caveats('check', pulls('ann', 5))).toEqual(['lookalike']);
  expect(await tenant.caveats('who', pulls(undefined, 5))).toEqual(['lookalike']);
  expect(await tenant.caveats('check', pulls('bob', 5))).toEqual([]);
});

test.each([
  ['user.deleted', { user: 'ann' }],
  ['space.deleted', { space: 'app' }],
])('a row that a list still has after %s is a caveat', async (type, data) => {
  const tenant = await codeTenant(ledger);
  for (const date of [1, 20]) await tenant.list(date, readers(['ann']));
  await tenant.record([event(10, type, data)]);
  const without = { where: { space: undefined }, who: { user: undefined } };
  for (const name of ['check', 'where', 'who']) {
    const caveatsAt = (date) => tenant.caveats(name, { ...pulls('ann', date), ...without[name] });
    expect([name, await caveatsAt(25)]).toEqual([name, ['held-after-deletion']]);
    expect([name, await caveatsAt(15)]).toEqual([name, []]);
  }
});

test('a row that the ledger overrules is a caveat and a finding, until the other is retracted', async () => {
  const tenant = await codeTenant(ledger);
  const sheet = (to) =>
    table('user,space,role,from,to', [`ann,app,read,${day(1)},${to}`, `bob,app,read,${day(1)},`]);
  const closed = await tenant.importFile(sheet(day(10)), { spaceType: 'repo' });
  await tenant.importFile(sheet(''), { spaceType: 'repo' });
  expect(await tenant.caveats('check', pulls('ann', 15))).toEqual(['import-conflict']);
  expect(await tenant.caveats('who', pulls(undefined, 15))).toEqual(['import-conflict']);
  expect(await tenant.caveats('check', pulls('ann', 5))).toEqual([]);
  expect(await tenant.caveats('check', pulls('bob', 15))).toEqual([]);

  await tenant.retract({ import: String(closed.import) });
  expect(await tenant.ask('check', pulls('ann', 15))).toMatchObject({
    decision: 'allow',
    caveats: [],
  });
  expect(await tenant.findings('import-conflict')).toEqual([]);
});

test('joining a group while it loses its role, between two lists, is a caveat', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, [members('ann,staff', 'bob,other', 'cy,other'), groupReads('staff', 'ops')]);
  await tenant.list(20, [
    members('ann,staff', 'bob,other', 'cy,other', 'bob,staff'),
    groupReads('ops'),
  ]);
  expect(await tenant.caveats('check', pulls('bob', 10))).toEqual(['between-lists']);
  expect(await tenant.caveats('check', pulls('cy', 10))).toEqual([]);
});

test('a list of who could has that caveat too, though nobody could on either date', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, [members('bob,other'), groupReads('staff', 'ops')]);
  await tenant.list(20, [members('bob,other', 'bob,staff'), groupReads('ops')]);
  await tenant.list(30, [members('bob,other', 'bob,staff'), groupReads('ops')]);
  expect(await tenant.ask('who', pulls(undefined, 10))).toMatchObject({
    items: [],
    caveats: [{ kind: 'between-lists' }],
  });
  expect(await tenant.caveats('who', pulls(undefined, 25))).toEqual([]);
});

test('the summary of a time between two lists has a caveat', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, readers(['ann']));
  await tenant.list(20, readers(['ann', 'bob']));
  expect(await tenant.caveats('summary', { at: day(10) })).toEqual(['between-lists']);
  expect(await tenant.caveats('summary', { at: day(20) })).toEqual([]);
});

test('a period names every list that found a change', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, readers(['ann']));
  await tenant.list(10, readers(['ann', 'bob']));
  await tenant.list(20, readers(['ann', 'bob', 'cy']));
  const { caveats } = await tenant.ask('who', {
    space: 'app',
    action: 'pull',
    from: day(1),
    to: day(30),
  });
  for (const date of [10, 20]) expect(caveats[0].message).toContain(day(date).slice(0, 10));
});

test("a list's name that is nearly another's is refused or queried", async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, readers(['ann']), { list: 'people' });
  const error = await failureOf(tenant.list(2, readers(['ann']), { list: 'People' }));
  expect(error.message).toContain('already a list "people"');
  const { warnings } = await tenant.list(2, readers(['ann']), { list: 'peopel' });
  expect(warnings).toEqual([expect.stringContaining('Did you mean "people"?')]);
});

test('a list that ends in the middle of a line, and lacks rows, is warned of', async () => {
  const tenant = await codeTenant(ledger);
  expect((await tenant.list(1, readers(['ann', 'bob']).trimEnd())).warnings).toBeUndefined();
  const { warnings } = await tenant.list(2, readers(['ann']).trimEnd());
  expect(warnings).toEqual([expect.stringContaining('does not end with a line break')]);
});

test('a simulation says which of its ids are not on record', async () => {
  const tenant = await codeTenant(ledger);
  await tenant.list(1, groupReads('Finance'));
  const body = JSON.stringify([{ type: 'group.deleted', data: { group: 'finance' } }]);
  const simulator = ledger.app.get(SimulationService);
  const { caveats } = await simulator.run(tenant.name, {}, Buffer.from(body));
  expect(caveats).toEqual([
    { kind: 'not-yet-on-record', message: expect.stringContaining('the group "finance"') },
  ]);
});
