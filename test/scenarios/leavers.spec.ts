import { text } from 'node:stream/consumers';
import { ReportService } from '@whocould/reports';
import { company, day, event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

const EMPLOYED = 'ada@example.com,,\nben@example.com,,\nroot@example.com,,\n';
const HEADER = 'Work Email,Termination Date,Status\n';

let ledger, acme;
beforeAll(async () => {
  ledger = await openLedger();
  acme = await ledger.tenantWith([
    ...company(),
    event(1, 'user.created', { user: 'svc' }),
    event(12, 'role.revoked', { space: 'finance', user: 'cleo' }),
    event(13, 'access.used', { user: 'cleo', space: 'finance', action: 'app.open' }),
    event(14, 'user.updated', { user: 'dev', status: 'disabled' }),
  ]);
});

async function leavers(roster, parameters = {}) {
  const request = {
    parameters: { at: day(20), tz: 'UTC', ...parameters },
    roster: Buffer.from(roster),
    by: 'test',
  };
  return JSON.parse(
    await text((await acme.app.get(ReportService).run(acme.name, 'leavers', request)).content),
  );
}

const brief = ({ items }, user) =>
  items
    .filter((row) => row.user === user)
    .map(({ finding, space, route, days, to }) => [finding, space, route, days, to]);

test('shows who kept access after the last day, for how long, by which route, and whether they used it', async () => {
  const report = await leavers(
    `${HEADER}${EMPLOYED}CLEO@example.com,2025-01-09,\ndev@example.com,2025-01-09,\nzed@example.com,2025-01-02,\n`,
  );
  expect(brief(report, 'cleo')).toEqual([
    ['kept-access', 'finance', 'direct', 2, day(12)],
    ['kept-access', 'finance', 'group', 10, null],
    ['kept-access', 'sales', 'group', 10, null],
  ]);
  expect(report.items.filter(({ usedAfter }) => usedAfter)).toMatchObject([
    { user: 'cleo', space: 'finance', lastUsed: day(13), leftAt: day(10), certain: true },
    { groupName: 'Auditors' },
  ]);
  expect(brief(report, 'dev').slice(0, 2)).toEqual([
    ['kept-access', 'finance', 'direct', 4, day(14)],
    ['role-remains', 'finance', 'direct', null, null],
  ]);
  expect(brief(report, 'svc')).toEqual([['not-on-roster', null, null, null, null]]);
  expect(new Set(report.items.map(({ user }) => user))).toEqual(new Set(['cleo', 'dev', 'svc']));
  expect(report.notes.join(' ')).toMatch(
    /No account matches 1 leaver.*line 7.*The record of use covers/,
  );
});

test('leaves out who came back or has not left yet, and doubts a leaver without a date', async () => {
  const report = await leavers(
    `${HEADER}ada@example.com,2025-01-05,\nada@example.com,,\nben@example.com,2025-01-20,\nroot@example.com,,Terminated\n`,
  );
  expect([brief(report, 'ada'), brief(report, 'ben')]).toEqual([[], []]);
  expect(report.items.find(({ user }) => user === 'root')).toMatchObject({
    finding: 'kept-access',
    route: 'admin',
    days: null,
    certain: false,
  });
});

const keptAccess = ({ items }) =>
  Object.fromEntries(
    items.filter(({ finding }) => finding === 'kept-access').map((row) => [row.user, row.certain]),
  );

test('doubts any status that is not known to mean employed', async () => {
  const report = await leavers(
    `${HEADER}cleo@example.com,,Resigned\nroot@example.com,,Ausgetreten\nada@example.com,,On leave\nben@example.com,,Active\n`,
  );
  expect(keptAccess(report)).toEqual({ cleo: false, root: false });
});

test('reads the last day from whichever of its columns is filled in', async () => {
  const roster = 'Email,Last Day Worked,Termination Date\ncleo@example.com,,2025-01-09\n';
  expect(keptAccess(await leavers(roster))).toEqual({ cleo: true });
  expect(keptAccess(await leavers(roster, { map: ['Last Day Worked=last_day'] }))).toEqual({});
});

test('does not take a successor with the same address for the leaver coming back', async () => {
  const roster = 'Employee ID,Name,Email,Last day\n1,Cleo Marsh,cleo@example.com,2025-01-09\n';
  const successor = await leavers(`${roster}2,Cleo Dunn,cleo@example.com,\n`);
  expect(keptAccess(successor)).toEqual({ cleo: false });
  const rehire = await leavers(`${roster}2,Cleo Marsh,cleo@example.com,\n`);
  expect(keptAccess(rehire)).toEqual({});
  expect(rehire.notes.join(' ')).toContain('Check that they came back. See line 2.');
});

test("reads any headers, a local day, and Excel's CSV, and doubts a match by name", async () => {
  const roster = Buffer.from('Wer;Schlüssel zurück\r\nCleo Marsh;13.01.2025\r\n', 'latin1');
  expect((await failureOf(leavers(roster, { encoding: 'windows-1252' }))).message).toMatch(
    /"Wer" and "Schlüssel zurück".*--map HEADER=last_day/,
  );
  const map = ['Wer=name', 'Schlüssel zurück=last_day'];
  const report = await leavers(roster, {
    map,
    encoding: 'windows-1252',
    tz: 'Europe/Oslo',
    space: 'finance',
  });
  expect(report.items.filter(({ user }) => user === 'cleo')).toMatchObject([
    { matchedBy: 'name', certain: false, from: '2025-01-13T23:00:00.000Z', usedAfter: null },
  ]);
});

test.each([
  ['cleo@example.com,soon,', 'On line 2, "Termination Date" is "soon"'],
  ['cleo@example.com,#REF!,', 'spreadsheet error'],
  ['cleo@example.com,03/04/2025,', '--date-order'],
  [',2025-01-09,', 'has no id, email or name'],
  ['', 'nobody under it'],
])('refuses the row %j', async (row, message) => {
  expect((await failureOf(leavers(`${HEADER}${row}\n`))).message).toContain(message);
});

test.each([
  ['an open row that began before the last day', ['2020-01-01,,', '2023-01-01,,2025-01-09'], false],
  ['a return that is still ahead', ['2020-01-01,,2025-01-09', '2025-02-01,,'], true],
  ['a rehire date that is still ahead', ['2020-01-01,2025-02-01,2025-01-09'], true],
  ['a job of one day', ['2025-01-09,,2025-01-09'], true],
  ['a transfer on the last day', ['2020-01-01,,2025-01-09', '2025-01-09,,'], undefined],
  ['a rehire in another row', ['2020-01-01,,2025-01-09', '2020-01-01,2025-01-15,'], undefined],
  ['a rehire in the same row', ['2020-01-01,2025-01-15,2025-01-09'], undefined],
])('reads first days: %s', async (_name, rows, certain) => {
  const lines = rows.map((dates) => `cleo@example.com,${dates}\n`).join('');
  const report = await leavers(`Email,Hire Date,Rehire Date,Termination Date\n${lines}`);
  expect(keptAccess(report).cleo).toBe(certain);
});

test('says in which zone it read and shows times', async () => {
  expect((await leavers(HEADER + EMPLOYED, { tz: 'Europe/Oslo' })).notes.at(-1)).toBe(
    'A date that was given without a zone was taken to be in Europe/Oslo. The rows show times in UTC.',
  );
});
