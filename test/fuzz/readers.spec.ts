import { gzipSync } from 'node:zlib';
import { isDeepStrictEqual } from 'node:util';
import { text } from 'node:stream/consumers';
import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { parseTime } from '@whocould/queries';
import { exportLog } from '@whocould/storage';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { auditOf, verifyPack } from '../support/audit';
import { CLEO_OPENS, day, event, finance, ndjson, WIKI } from '../support/events';
import { openLedger } from '../support/ledger';
import { march, samples } from '../support/qlik-samples';
import { workbook } from '../support/workbook';
import { fuzz, wholeOrNothing } from './fuzz';
import { withBytesChanged, withTextChanged, withValuesChanged } from './mutations';

let ledger, acme;
beforeAll(async () => {
  ledger = await openLedger();
  acme = await ledger.tenantWith(finance());
});

const storing = (store) => wholeOrNothing(ledger.tenant(), store);
const importing = (options) => (content) =>
  storing((tenant) => tenant.importFile(content, options));
const asJson = (value) => JSON.stringify(value);

describe('events', () => {
  const own = [
    ...finance(),
    event(3, 'user.updated', { user: 'ada', subject: 'IDP\\a', groups: ['g'], tenantRoles: ['r'] }),
    event(3, 'share.set', { space: 'finance', resource: 'r', group: 'g', roles: ['consumer'] }),
    event(3, 'subject.reassigned', { oldSubject: 'IDP\\a', newSubject: 'IDP\\b' }),
    event(
      3,
      'tenant-role.defined',
      { role: 'r', permissions: ['p'] },
      { foundby: 'f', notbefore: day(1) },
    ),
  ];

  test('with bytes changed, in each form of file', async () => {
    const exported = await text(exportLog(ledger.store.log, acme.name, 7));
    const files = [ndjson(own), JSON.stringify(own, null, 1), exported];
    const recoded = [gzipSync(files[0]), Buffer.from(`\uFEFF${files[0]}`, 'utf16le')];
    await fuzz(withBytesChanged([...files, ...recoded]), 300, importing());
  });

  test('with end dates, nested groups and retractions, with values changed', () => {
    const until = day(6);
    const ahead = `${new Date().getUTCFullYear() + 2}-01-01T00:00:00Z`;
    const grant = event(2, 'role.granted', {
      space: 's',
      group: 'all',
      roles: ['consumer'],
      until,
    });
    const events = [
      event(1, 'space.created', { space: 's', type: 'managed', owner: 'ada' }),
      grant,
      event(2, 'group.member-added', { group: 'all', subgroup: 'team', until }),
      event(2, 'group.member-added', { group: 'team', user: 'ada', until }),
      event(3, 'group.member-removed', { group: 'all', subgroup: 'team' }),
      event(ahead, 'user.deleted', { user: 'ada' }, { scheduled: true }),
      event(4, 'event.retracted', { source: grant.source, id: grant.id, reason: 'A slip' }),
    ];
    return fuzz(withValuesChanged([events]).map(asJson), 100, importing());
  });

  test('with values changed', () => fuzz(withValuesChanged([own]).map(asJson), 200, importing()));

  test("of Qlik's, with values changed", () => {
    const all = ['event-', 'legacy-', 'envelope-', 'audit'].flatMap(samples);
    return fuzz(withValuesChanged(all).map(asJson), 80, importing());
  });

  test("from Qlik's saved lists, with values changed", () => {
    const parts = samples('rest-0301').map((content, n) => ({ name: `list ${n}`, content }));
    const named = withValuesChanged([parts.map(({ content }) => content)])
      .filter(Array.isArray)
      .map((contents) => contents.map((content, n) => ({ name: `list ${n}`, content })));
    const options = { asOf: Date.parse(march(1)) };
    return fuzz(named, 25, (lists) =>
      storing(async ({ name, app }) =>
        app.get(QlikSnapshotService).apply(name, assembleLists(lists), options),
      ),
    );
  });
});

test('policies', () => {
  const inWiki = [
    event(1, 'space.created', { space: 'wiki', type: 'wiki', owner: 'ada' }),
    event(1, 'role.granted', { space: 'wiki', user: 'bo', roles: ['editor', 'reviewer'] }),
  ];
  return fuzz(withValuesChanged([WIKI]), 300, (policy) =>
    storing(async (tenant) => {
      await tenant.record([event(1, 'policy.adopted', { policy }), ...inWiki]);
      const asked = { user: 'bo', space: 'wiki', action: policy.actions[0].name };
      await expect(tenant.ask('why', asked)).resolves.toHaveProperty('decision');
    }),
  );
});

describe('spreadsheets', () => {
  const holdings = [
    ['user', 'space', 'role', 'licence', 'from', 'to', 'space_type'],
    ['cleo', 'finance', 'Can view', 'analyzer', '2025-01-02', '31.03.2025', 'managed'],
    ['Åsa', '"R,D"', 'facilitator', 'professional', '2025-02-13 09:30', '', 'shared'],
  ];
  const events = 'time;type;space;user;role\n13 Feb 2025 9:00 pm;role.granted;s;u;consumer\n';

  test('as text', () => {
    const tables = [',', '\t'].map((gap) => holdings.map((row) => `${row.join(gap)}\n`).join(''));
    const files = [...tables, events, Buffer.from(`\uFEFF${tables[1]}`, 'utf16le')];
    return fuzz(withBytesChanged(files), 300, importing({ tz: 'Europe/Oslo' }));
  });

  test('as workbooks, changed outside and inside their archive', async () => {
    const archive = await workbook(holdings.slice(0, 2));
    const parts = unzipSync(archive);
    const insides = Object.keys(parts).map((name) =>
      withBytesChanged([parts[name]]).map((part) => zipSync({ ...parts, [name]: part })),
    );
    await fuzz(fc.noBias(fc.oneof(withBytesChanged([archive]), ...insides)), 30, importing());
  });
});

describe('dates', () => {
  const ISO = [
    '2025-03-30',
    '2025-03-30T02:30',
    '0001-01-01 00:00:00.5+14:00',
    '9999-12-31T23:59Z',
  ];
  const zone = fc.oneof(
    fc.constantFrom(undefined, 'Europe/Oslo', 'Pacific/Apia'),
    withTextChanged(['UTC+2', 'Asia/Kolkata']),
  );

  test('in questions', () =>
    fuzz(
      fc.tuple(fc.oneof(fc.constantFrom(...ISO), withTextChanged(ISO)), zone),
      2000,
      async ([at, tz]) => {
        const answer = await acme.ask('check', { ...CLEO_OPENS, at, tz });
        expect(Date.parse(answer.at)).toBe(parseTime('at', at, tz));
        await acme.ask('who', { ...CLEO_OPENS, user: undefined, from: '0000-01-02', to: at, tz });
      },
    ));

  test('in spreadsheets', () => {
    const spellings = [
      ...ISO,
      '31/03/25',
      '3/31/2025 9:05 PM',
      '31 March 2025',
      'Mar 31, 2025',
      '45747.5',
      '2025年3月31日',
      '20250331',
    ];
    const table = (date) => `user\tspace\trole\tfrom\nu\ts\tconsumer\t${date}\n`;
    return fuzz(withTextChanged(spellings).map(table), 400, importing({ tz: 'Pacific/Apia' }));
  });
});

test.each([
  ['who', { ...CLEO_OPENS, user: undefined, at: day(5) }],
  ['events', {}],
  ['changes', {}],
])('cursors of %s', async (name, asked) => {
  const page = (after) => acme.ask(name, { ...asked, limit: 1, after });
  const { next } = await page();
  const second = await page(next);
  const all = await acme.all(name, asked);
  await fuzz(fc.oneof(fc.constant(next), withTextChanged([next])), 500, async (after) => {
    const { items } = await page(after);
    // A feed's cursor is not sealed, so a changed one may be another place in the same feed.
    if (name === 'changes') expect(all).toEqual(expect.arrayContaining(items));
    else expect(items).toEqual(second.items);
  });
});

test('packs', async () => {
  const audit = await auditOf(ledger);
  const packs = [
    await audit.pack(acme, 'why', { ...CLEO_OPENS, at: day(5) }),
    await audit.pack(acme, 'who', { ...CLEO_OPENS, user: undefined, on: '2025-01-05' }),
  ];
  const withNoteChanged = withTextChanged([packs[0].checkpoint]).map((checkpoint) => ({
    ...packs[0],
    checkpoint,
  }));
  const changed = fc.oneof(
    { weight: 6, arbitrary: withValuesChanged(packs) },
    { weight: 3, arbitrary: withNoteChanged },
    { weight: 1, arbitrary: fc.constantFrom(...packs) },
  );
  await fuzz(changed, 100, async (pack) => {
    const { answer, question } = await verifyPack(pack, audit.keys);
    const truth = packs.find((each) => each.question.name === question.name).answer;
    const isTrue = (item) => truth.items.some((each) => isDeepStrictEqual(each, item));
    expect(answer.decision).toBe(truth.decision);
    expect((answer.items ?? []).filter((item) => !isTrue(item))).toEqual([]);
  });
});
