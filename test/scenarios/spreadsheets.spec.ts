import { gzipSync } from 'node:zlib';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { encode } from 'iconv-lite';
import { CLEO_OPENS } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { workbook } from '../support/workbook';

const TABLE = [
  ['user', 'space', 'role', 'licence', 'from', 'to', 'space_type'],
  ['cleo', 'finance', 'consumer', 'analyzer', '2025-01-02', '2025-03-31', 'managed'],
  ['Åsa', 'finance', 'facilitator', 'professional', '2025-02-13', '', 'managed'],
];
const joined = (separator, end = '\n', table = TABLE) =>
  table.map((row) => row.join(separator) + end).join('');
const CSV = joined(',');
const dated = (spell) =>
  joined(';').replace(/(\d{4})-(\d\d)-(\d\d)/g, (_, y, m, d) => spell(y, m, d));

const OWNERS = 'user,space,role,from,to\nada,s,owner,2025-01-01,\n';

/** Turns the cell that reads #DIV/0! into a real error, as Excel stores it. */
async function withError(book) {
  const parts = unzipSync(await book);
  const texts = [...strFromU8(parts['xl/sharedStrings.xml']).matchAll(/<t[^>]*>([^<]*)/g)];
  const cell = new RegExp(`t="s"([^>]*)><v>${texts.findIndex(([, text]) => text === '#DIV/0!')}<`);
  const sheet = strFromU8(parts['xl/worksheets/sheet1.xml']);
  if (!cell.test(sheet)) throw new Error('The first sheet has no such cell.');
  return zipSync({
    ...parts,
    'xl/worksheets/sheet1.xml': strToU8(sheet.replace(cell, 't="e"$1><v>#DIV/0!<')),
  });
}

let ledger, clean;
beforeAll(async () => {
  ledger = await openLedger();
  clean = ledger.tenant();
  await clean.importFile(CSV);
});

const refusalOf = async (content, options) => {
  const tenant = ledger.tenant();
  const { message, details } = await failureOf(tenant.importFile(content, options));
  expect(await ledger.store.log.head(tenant.name)).toBe(0);
  return [
    message,
    ...(details.errors ?? []).map((each) => `line ${each.line}: ${each.field} ${each.message}`),
  ].join('\n');
};

it('reads a list of who held what, with its last day included', async () => {
  expect((await clean.ask('when', CLEO_OPENS)).items).toMatchObject([
    { from: '2025-01-02T00:00:00.000Z', to: '2025-04-01T00:00:00.000Z', decision: 'allow' },
  ]);
  expect(await clean.decide({ ...CLEO_OPENS, user: 'Åsa', action: 'app.delete' })).toBe('allow');
});

it.each([
  ['the same file', CSV],
  ['a byte-order mark and CRLF', `\uFEFF${joined(',', '\r\n')}`],
  ['old Mac line ends', joined(',', '\r')],
  ['tabs in UTF-16', encode(joined('\t', '\r\n'), 'utf-16le', { addBOM: true })],
  ['UTF-16 without a mark', encode(CSV, 'utf-16be')],
  ['a code page', encode(CSV, 'windows-1252'), { encoding: 'windows-1252' }],
  ['a code page that is not named', encode(CSV, 'windows-1252')],
  ['a sep= line', `sep=|\n${joined('|')}`],
  ['titles and empty rows', `Access review;;\n\nMade in April\n${joined(';', '\n;;;;;;\n')}`],
  [
    'quotes and padding',
    joined(
      ', ',
      '\n',
      TABLE.map((row) => row.map((cell) => `"${cell} "`)),
    ),
  ],
  [
    'other letter case',
    CSV.replace(/^.*/, (header) => header.toUpperCase().replace('LICENCE', 'License')).replace(
      'analyzer',
      'ANALYZER',
    ),
  ],
  [
    "Qlik's English names",
    CSV.replace('consumer', 'can view').replace('facilitator', 'Can Manage'),
  ],
  [
    "Qlik's Chinese names in GB18030",
    encode(CSV.replace('consumer', '可查看').replace('facilitator', '可管理'), 'gb18030'),
  ],
  [
    'other columns in another order',
    joined(
      ',',
      '\n',
      TABLE.map((row) => ['remark', ...row].reverse()),
    ),
  ],
  ['day first', dated((y, m, d) => `${d}.${m}.${y}`)],
  ['month first', dated((y, m, d) => `${Number(m)}/${Number(d)}/${y}`)],
  ['month names', dated((y, m, d) => `${d}-${['Jan', 'Feb', 'Mar'][m - 1]}-${y}`)],
  ["Excel's day numbers", dated((y, m, d) => Date.UTC(y, m - 1, d) / 86_400_000 + 25_569)],
  ['gzip', gzipSync(CSV)],
  ['xlsx with an error on another sheet', withError(workbook([['#DIV/0!']], TABLE))],
  ['xlsx', workbook([['Notes']], [['Access review'], ...TABLE])],
])('finds the very same events in %s', async (_variant, content, options = {}) => {
  expect(await clean.importFile(await content, options)).toMatchObject({
    accepted: 0,
    duplicates: 5,
  });
});

it.each([
  [
    'an open order of day and month',
    dated((y, m) => `05/${m}/${y}`),
    /--date-order dmy or --date-order mdy/,
  ],
  [
    'both orders',
    CSV.replace('2025-01-02', '01/22/2025').replace('2025-03-31', '31/03/2025'),
    /different orders/,
  ],
  ['a misspelt role', CSV.replace('consumer', 'consumr'), /line 2: role .*Did you mean "consumer"/],
  ['a misspelt header', CSV.replace('licence', 'licnce'), /Did you mean licence/],
  [
    'a day that does not exist',
    CSV.replace('2025-02-13', '2025-02-30'),
    /line 3: from is "2025-02-30"/,
  ],
  ['a code page that is not clear', encode(CSV, 'cp850'), /Line 3 .* --encoding/],
  ['a stray separator', CSV.replace('Åsa', 'Lund, Åsa'), /line 3: .*more cells/],
  ['an open quote', CSV.replace('Åsa', '"Åsa'), /quote/i],
  ['a rounded id', CSV.replace('cleo', '1.23457E+11'), /rounded the id/],
  ['shares in a list of roles', CSV.replace('space_type', 'resource'), /share\.granted/],
  [
    'two owners from one day',
    OWNERS + 'bo,s,owner,2025-01-01,\n',
    /Lines 2 and 3 give "s" two owners/,
  ],
  [
    'an owner within the time of another',
    OWNERS + 'bo,s,owner,2025-03-01,2025-03-31\n',
    /two owners/,
  ],
  [
    'an error in a cell of a workbook',
    withError(workbook([...TABLE.slice(0, 2), ['#DIV/0!', ...TABLE[2].slice(1)]])),
    /line 3: user holds the spreadsheet error #DIV/,
  ],
  ['too many rows', CSV + 'a\n'.repeat(2_000_000), /2,000,000 rows/],
  ['no header', 'a,b\n1,2\n', /needs the columns/],
  ['two tables', workbook(TABLE, TABLE), /--sheet/],
  [
    'a cut workbook',
    workbook(TABLE).then((bytes) => bytes.subarray(0, 900)),
    /xlsx workbook cannot be read/,
  ],
])('refuses %s, and names the cause', async (_fault, content, cause) => {
  expect(await refusalOf(await content)).toMatch(cause);
});

it('reads one event a row, in local time', async () => {
  const tenant = ledger.tenant();
  await tenant.importFile(
    `time,type,user,group,space,roles,licence,space_type,owner,actor
01/07/2025 09:00,space.created,,,finance,,,Managed,ada,ada
01/07/2025 09:00,licence.assigned,cleo,,,,Analyzer,,,ada
01/07/2025 09:00,group.member-added,cleo,staff,,,,,,ada
02/07/2025 2:30 PM,Role.Granted,,staff,finance,"Can view, Can contribute",,,,ada
03/07/2025 09:00,role.revoked,,staff,finance,,,,,ada`,
    { tz: 'Europe/Oslo', dateOrder: 'dmy' },
  );
  expect((await tenant.ask('when', CLEO_OPENS)).items).toMatchObject([
    { from: '2025-07-02T12:30:00.000Z', to: '2025-07-03T07:00:00.000Z' },
  ]);
});

it('stores nothing in a dry run, and quarantines bad rows on request', async () => {
  const tenant = ledger.tenant();
  const flawed = CSV.replace('consumer', 'consumr');
  const waiting = async () => (await ledger.quarantine.list({ tenant: tenant.name }, 9)).items;
  const outcome = { accepted: 3, quarantined: 1, setAside: [{ line: 2, field: 'role' }] };
  expect(await tenant.importFile(flawed, { dryRun: true, skipInvalid: true })).toMatchObject({
    ...outcome,
    dryRun: { types: { 'role.granted': 1 } },
  });
  expect([await ledger.store.log.head(tenant.name), await waiting()]).toEqual([0, []]);
  expect(await tenant.importFile(flawed, { skipInvalid: true })).toMatchObject(outcome);
  await tenant.importFile(flawed, { skipInvalid: true });
  expect(await waiting()).toMatchObject([{ payload: expect.stringContaining('consumr') }]);
});

it('does not claim to have added the user of a row that it set aside', async () => {
  const file = 'user,space,role,from\nzed,lab,consumer,2025-01-05\nbad,shed,consumer,notadate\n';
  const { ids } = await ledger.tenant().importFile(file, { skipInvalid: true });
  expect(ids.new).toEqual([
    { kind: 'user', id: 'zed' },
    { kind: 'space', id: 'lab' },
  ]);
});

it('names both faults of a table with an unreadable row and a row without its user', async () => {
  const file = 'time,type,space,user,role\n2025-01-05,role.granted,lab,,consumer\nsoon,,,,\n';
  const { setAside } = await ledger.tenant().importFile(file, { skipInvalid: true });
  expect(setAside.map(({ line }) => line).sort()).toEqual([2, 3]);
});

it.each([
  ['9999-12-31', null],
  ['31.12.9999', null],
  ['Dec 31, 9999', null],
  ['2025-03-31 23:59:59.999999', '2025-03-31T23:59:59.999Z'],
  ['45747.9999', '2025-03-31T23:59:51.000Z'],
])('reads the end %s', async (end, to) => {
  const tenant = ledger.tenant();
  await tenant.importFile(CSV.replace('2025-03-31', `"${end}"`));
  expect((await tenant.ask('when', CLEO_OPENS)).items).toMatchObject([{ to }]);
});

it.each(['finance.', 'ｆｉｎａｎｃｅ'])('warns that %s is another space', async (spelling) => {
  const { warnings } = await ledger
    .tenant()
    .importFile(CSV.replace('finance', spelling), { dryRun: true });
  expect(warnings.join()).toContain('"finance" on line 3 count as two spaces');
});

it('hands a space from one owner to the next, and warns where they overlap', async () => {
  const tenant = ledger.tenant();
  const { warnings } = await tenant.importFile(`${OWNERS}bo,s,owner,2025-03-01,\n`, {
    spaceType: 'managed',
  });
  expect(warnings).toContainEqual(expect.stringContaining('until the next begins'));
  const ownersAt = async (at) =>
    (await tenant.all('who', { space: 's', action: 'app.open', at })).map(({ user }) => user);
  expect([await ownersAt('2025-02-01'), await ownersAt('2025-04-01')]).toEqual([['ada'], ['bo']]);
});

it('takes a plus for a separator only between roles', async () => {
  const tenant = ledger.tenant();
  await tenant.importFile(
    'time,type,user,space,roles,groups\n2025-01-01,user.updated,u,,,R+D;x\n2025-01-01,role.granted,u,s,consumer+operator,\n',
  );
  expect((await tenant.all('events')).map(({ event }) => event.data)).toMatchObject([
    { groups: ['R+D', 'x'] },
    { roles: ['consumer', 'operator'] },
  ]);
});
