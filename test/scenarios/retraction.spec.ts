import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { auditOf } from '../support/audit';
import { CLEO_OPENS, day, event, finance, ndjson } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { codeTenant, fixture, importing, readers } from '../support/lists';
import { march, samples } from '../support/qlik-samples';

let ledger, tenant;
beforeAll(async () => (ledger = await openLedger()));
beforeEach(() => (tenant = importing(ledger, ledger.tenant())));

const ON_THE_5TH = { ...CLEO_OPENS, at: day(5) };
const intervals = async () =>
  (await tenant.ask('when', CLEO_OPENS)).items.map(({ from, to }) => [from, to]);

test('a dry run shows who loses what and stores nothing, and the real one does just that', async () => {
  await tenant.importFile(ndjson(finance()), { file: 'first.ndjson', sender: 'ada' });
  const dry = await tenant.retract({ positions: '6', dryRun: 'true' });
  expect(dry).toMatchObject({
    retracted: 1,
    position: 7,
    items: [{ user: 'cleo', from: day(2), to: day(9), lost: expect.arrayContaining(['app.open']) }],
  });
  expect(await tenant.decide(ON_THE_5TH)).toBe('allow');

  expect(await tenant.retract({ positions: '6' })).toEqual({ ...dry, dryRun: false, position: 8 });
  expect(await tenant.ask('why', ON_THE_5TH)).toMatchObject({
    decision: 'deny',
    retracted: [{ event: 6, retractedBy: 8 }],
  });
  expect(await tenant.decide({ ...ON_THE_5TH, atPosition: 7 })).toBe('allow');
  const marks = async (pin) =>
    (await tenant.all('events', pin)).map(({ retractedBy }) => retractedBy);
  expect(await marks({})).toEqual([null, null, null, null, null, 8, null, null]);
  expect(await marks({ atPosition: 7 })).not.toContain(8);
  expect((await tenant.all('changes')).at(-1)).toMatchObject({
    correction: true,
    causes: [{ type: 'event.retracted' }],
  });
  const period = { from: day(1), to: day(20), earlier: '7' };
  expect(
    (await (await auditOf(ledger)).report(tenant, 'late-corrections', period)).items,
  ).toMatchObject([{ user: 'cleo', from: day(2), to: day(9), events: ['8'] }]);
  expect(await tenant.retract({ positions: '6' })).toMatchObject({ retracted: 0, position: 8 });
  expect(await tenant.all('imports')).toMatchObject([
    {
      id: 1,
      sender: 'ada',
      files: ['first.ndjson'],
      accepted: 7,
      first: 1,
      last: 7,
      retracted: false,
    },
  ]);
});

test.each([
  ['events with ids of their own', ndjson(finance())],
  ['a spreadsheet', fixture('sheets/wrong-zone-then-right.csv')],
])('a retracted file of %s can be imported again, any number of times', async (_kind, file) => {
  for (const id of [1, 2, 3]) {
    expect(await tenant.importFile(file)).toMatchObject({ import: id, duplicates: 0 });
    expect(await tenant.importFile(file)).not.toHaveProperty('import');
    expect(await tenant.decide(ON_THE_5TH)).toBe('allow');
    await tenant.retract({ import: 'last' });
    expect(await tenant.ask('check', ON_THE_5TH)).toMatchObject({
      decision: 'deny',
      caveats: [
        { kind: 'before-record' },
        { kind: 'not-yet-on-record' },
        { kind: 'not-yet-on-record' },
      ],
    });
  }
  expect((await tenant.retract({ import: 'last' })).notes).toEqual([
    expect.stringContaining('already'),
  ]);
});

test.each([
  ['events with ids of their own', ndjson(finance())],
  ['a spreadsheet', fixture('sheets/wrong-zone-then-right.csv')],
])(
  'a file of %s does not undo the retraction of one of them, unless asked to',
  async (_kind, file) => {
    const retractGrant = async () => {
      const { routes } = await tenant.ask('why', ON_THE_5TH);
      await tenant.retract({ positions: String(routes[0].events[0].position) });
    };
    const expectKept = async () => {
      const { warnings } = await tenant.importFile(file);
      expect(warnings).toContainEqual(
        expect.stringMatching(/1 event .*line \d.*--restore-retracted/),
      );
      expect(await tenant.decide(ON_THE_5TH)).toBe('deny');
    };
    await tenant.importFile(file);
    await retractGrant();
    await expectKept();
    await tenant.retract({ import: '1' });
    await expectKept();

    expect(await tenant.importFile(file, { restoreRetracted: true })).toMatchObject({
      accepted: 1,
    });
    expect(await tenant.decide(ON_THE_5TH)).toBe('allow');
    const { accepted, warnings } = await tenant.importFile(file);
    expect([accepted, warnings.join()]).toEqual([
      0,
      expect.not.stringContaining('stays retracted'),
    ]);
    await retractGrant();
    await expectKept();
  },
);

test("a file with a sender's own retraction adds nothing the second time", async () => {
  const events = finance();
  const file = ndjson([
    ...events,
    event(1, 'event.retracted', { source: 'test', id: events[5].id, reason: 'Wrong' }),
  ]);
  await tenant.importFile(file);
  expect(await tenant.importFile(file)).toMatchObject({ accepted: 0 });
});

test('what a corrected file has in common with the wrong one outlives the retraction of that', async () => {
  const code = await codeTenant(ledger);
  const options = { asOf: Date.parse(day(1)), spaceType: 'repo' };
  const wrong = await code.importFile(readers(['ann', 'typo']), options);
  const right = await code.importFile(readers(['ann']), options);
  expect(right.accepted).toBe(0);
  const { notes } = await code.retract({ import: String(wrong.import) });
  expect(notes).toEqual([`Left standing: 2 events that came with import ${right.import} too.`]);
  expect(await code.allowed(2)).toEqual(['ann']);
  await code.retract({ import: String(right.import) });
  expect(await code.allowed(2)).toEqual([]);
});

test('a file read in the wrong order of day and month is noticed, and taken back', async () => {
  const file = fixture('sheets/wrong-date-order-then-right.csv');
  await tenant.importFile(file, { dateOrder: 'mdy', tz: 'UTC' });
  const { warnings } = await tenant.importFile(file, { dateOrder: 'dmy', tz: 'UTC' });
  expect(warnings).toEqual([expect.stringContaining('retract --import 1')]);
  await tenant.retract({ import: '1' });
  expect(await intervals()).toEqual([['2025-06-02T00:00:00.000Z', '2025-09-06T00:00:00.000Z']]);
});

test("Qlik's saved lists are retracted last first, and can be imported again", async () => {
  const snapshot = async (prefix, date) => {
    const parts = samples(prefix).map((content, n) => ({ name: `list ${n}`, content }));
    const options = { asOf: Date.parse(march(date)), files: [prefix], confirmRemovals: true };
    const outcome = await tenant.app
      .get(QlikSnapshotService)
      .apply(tenant.name, assembleLists(parts), options);
    await tenant.catchUp();
    return outcome;
  };
  const access = () => tenant.all('access', { at: march(1) }, 1000);
  await snapshot('rest-0301', 1);
  const before = await access();
  expect(await snapshot('rest-0331', 31)).toMatchObject({ import: 2 });
  expect((await failureOf(tenant.retract({ import: '1' }))).message).toMatch(
    /First retract import 2/,
  );
  await tenant.retract({ import: '2' });
  await tenant.retract({ import: '1' });
  expect(await access()).toEqual([]);
  expect(await snapshot('rest-0301', 1)).toMatchObject({ isBaseline: true, import: 3 });
  expect(await access()).toEqual(before);
  expect(await tenant.findings('record-start')).toHaveLength(1);
});

test.each([
  [{ import: '9' }, /There is no import 9/],
  [{ positions: '5-99' }, /past the end of the log, 8/],
  [{ positions: '3-2' }, /one position or a range/],
  [{ positions: '8' }, /cannot be retracted/],
  [{ positions: '1', import: '1' }, /not both/],
  [{ positions: '1', reason: ' ' }, /must not be blank/],
])('%j is refused', async (parameters, cause) => {
  await tenant.record(finance());
  await tenant.retract({ positions: '7' });
  expect((await failureOf(tenant.retract(parameters))).message).toMatch(cause);
});
