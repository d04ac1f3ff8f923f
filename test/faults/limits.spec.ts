import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { CLEO_OPENS, event, finance, WIKI } from '../support/events';
import { startServer } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { workbook } from '../support/workbook';

const MIB = 2 ** 20;
const HEAP_MIB = 512;
const PROCESS_MIB = 1536;
const HEADER = 'user,space,role,from\n';

/** A gzip file may be many joined, so a bomb of any size is made in an instant. */
function bomb(start, filler, mebibytes, end = '') {
  const piece = gzipSync(filler.repeat(MIB / filler.length));
  return Buffer.concat([gzipSync(start), ...Array(mebibytes).fill(piece), gzipSync(end)]);
}

async function workbookWith(rows, prologue = '') {
  const sheet = `${prologue}<worksheet><sheetData>${rows}</sheetData></worksheet>`;
  const parts = unzipSync(await workbook([['user']]));
  return Buffer.from(
    zipSync({ ...parts, 'xl/worksheets/sheet1.xml': strToU8(sheet) }, { level: 1 }),
  );
}

function nestedEntities() {
  const levels = Array.from(
    { length: 10 },
    (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`,
  );
  const cell = '<row r="1"><c r="A1" t="str"><v>&e10;</v></c></row>';
  return workbookWith(cell, `<!DOCTYPE worksheet [<!ENTITY e0 "lots">${levels.join('')}]>`);
}

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const named = (prefix) => (n) => ({ name: `${prefix}${n}` });
const grant = (data) => event(1, 'role.granted', { space: 's', user: 'u', roles: ['r'], ...data });
const adoption = (more) => event(1, 'policy.adopted', { policy: { ...WIKI, ...more } });

let server, tenant;
beforeAll(async () => {
  const NODE_OPTIONS = `--max-old-space-size=${HEAP_MIB} --require ${join(__dirname, '../support/report-peak.cjs')}`;
  server = await startServer({ WHOCOULD_DATA: scratchFolder(), NODE_OPTIONS });
  tenant = server.tenant('acme');
  await tenant.post('events', finance());
});

test.each([
  ['events', 'too many events', () => many(50_001, () => grant()), /50,000 events/],
  ['events', 'too large a body', () => ' '.repeat(33 * MIB), /32 MiB/],
  [
    'events',
    'a bomb of events',
    () => bomb('', `${JSON.stringify(grant())}\n`, 4096),
    /50,000 events/,
  ],
  ['events', 'a bomb of empty events', () => bomb('[', '{},', 4096), /50,000 events/],
  ['events', 'a bomb of one page', () => bomb('{"data":[', '{},', 31, '{}]}'), /values/],
  ['events', 'deep nesting', () => '['.repeat(MIB), /16 levels/],
  ['events', 'a long id', () => grant({ user: 'u'.repeat(257) }), /256 characters/],
  [
    'events',
    'a long name',
    () => event(1, 'user.created', { user: 'u', name: 'n'.repeat(1025) }),
    /1024 characters/,
  ],
  ['events', 'a long list', () => grant({ roles: many(5001, String) }), /5000 items/],
  ['events', 'too many actions', () => adoption({ actions: many(2001, named('a')) }), /2000 items/],
  ['events', 'too many rules', () => adoption({ rules: many(20_001, () => ({})) }), /20000 items/],
  [
    'events',
    'too many space types',
    () => adoption({ spaceTypes: many(101, named('t')) }),
    /100 items/,
  ],
  ['events', 'too many licences', () => adoption({ licences: many(101, named('l')) }), /100 items/],
  ['imports', 'a bomb of blanks', () => bomb('{}', ' ', 20_000), /blank space/],
  ['imports', 'a bomb of one string', () => bomb('{"id":"', 'a', 20_000), /1,048,576 characters/],
  ['imports', 'a bomb of bad events', () => bomb('', '{}\n', 20_000), /At least 1,000 events/],
  ['imports', 'a bomb of one long page', () => bomb('{"data":["', 'a', 20_000), /characters/],
  ['imports', 'a bomb of one full page', () => bomb('{"data":[', '[],', 127, '0]}'), /values/],
  [
    'imports',
    'a bomb of many pages',
    () => bomb('', `{"data":[${'{},'.repeat(99)}{}]}`, 4096),
    /Audits items/,
  ],
  [
    'imports',
    'a bomb of long Audits items',
    () => bomb('', `{"data":[{"id":"${'a'.repeat(500_000)}"}]}`, 4096),
    /Audits items/,
  ],
  ['imports', 'a bomb of a table', () => bomb(HEADER, 'a,b,c,d\n', 20_000), /128 MiB/],
  ['imports', 'a bomb of rows', () => bomb(HEADER, 'a\n', 127), /rows/],
  ['imports', 'a bomb of cells', () => bomb(HEADER, `${'a,'.repeat(500)}\n`, 127), /cells/],
  ['imports', 'a bomb of one row', () => bomb(HEADER, ',', 127), /cells/],
  [
    'imports',
    'a workbook that unpacks to too much',
    () => workbookWith(' '.repeat(129 * MIB)),
    /128 MiB/,
  ],
  [
    'imports',
    'a workbook with far cells',
    () => workbookWith('<row><c r="XFD1"><v>1</v></c></row>'.repeat(2000)),
    /cells/,
  ],
  [
    'imports',
    'a workbook of bare cells',
    () => workbookWith(`<row>${'<c/>'.repeat(21 * MIB)}</row>`),
    /cells/,
  ],
  ['imports', 'a workbook of bare rows', () => workbookWith('<row/>'.repeat(20 * MIB)), /rows/],
  ['imports', 'a workbook of other tags', () => workbookWith('<x/>'.repeat(30 * MIB)), /header/],
  ['imports', 'a workbook of deep tags', () => workbookWith('<x>'.repeat(40 * MIB)), /levels deep/],
  ['imports', 'a workbook of nested entities', nestedEntities, /workbook cannot be read|header/],
  ['check', 'too many checks', () => many(10_001, () => CLEO_OPENS), /10,000 checks/],
  ['check', 'a flood of empty objects', () => `[${'{},'.repeat(10 * MIB)}{}]`, /values/],
  ['check', 'deep nesting', () => '['.repeat(15 * MIB) + ']'.repeat(15 * MIB), /levels|values/],
])('POST %s refuses %s', async (route, _input, make, cause) => {
  const { status, body } = await tenant.post(route, await make());
  expect(JSON.stringify(body).slice(0, 2000)).toMatch(cause);
  expect([400, 413]).toContain(status);
});

test(`after all of which the ledger is as it was, and never took ${PROCESS_MIB} MiB`, async () => {
  expect((await tenant.get('check', CLEO_OPENS)).body).toMatchObject({ position: 7 });
  expect(await server.stop()).toBe(0);
  expect(Number(/^peak (\d+)$/m.exec(server.stderr)[1]) / 1024).toBeLessThan(PROCESS_MIB);
});
