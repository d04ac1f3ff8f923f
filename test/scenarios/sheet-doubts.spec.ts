import { strToU8, zipSync } from 'fflate';
import { event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { table } from '../support/lists';
import {
  AS_OF,
  describeRefusal,
  importAsSuggested,
  importSheet,
  statementsOf,
} from '../support/sheets';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const asOf = AS_OF;
const reads = (user) => `${user} consumer F ${AS_OF}`;
const withColumn = (header, ann, bo) =>
  table(`User,Space,Role,${header}`, [`ann,F,Can view,${ann}`, `bo,F,Can view,${bo}`]);
const users = (...cells) =>
  table(
    'User,Space,Role',
    cells.map((cell) => `"${cell}",F,Can view`),
  );
const refusalOf = (content, parameters) =>
  failureOf(importSheet(ledger.tenant(), content, { asOf, ...parameters }));

describe('ticks in a column of statuses', () => {
  test.each([
    ['Inactive', 'No', 'Yes', true],
    ['Disabled', 'FALSE', 'TRUE', true],
    ['Not active', '0', '1', true],
    ['Still active', '1', '0', true],
    ['Block credential', 'False', 'True', false],
    ['Gelöscht', '0', '1', false],
    ['Remove?', 'no', 'yes', false],
    ['Aktiv', '1', '0', false],
  ])('under %s, %s is held and %s is over', async (header, held, over, isMapped) => {
    const tenant = ledger.tenant();
    const map = isMapped ? [`${header}=status`] : [];
    await importAsSuggested(tenant, withColumn(header, held, over), { asOf, map });
    expect(await statementsOf(tenant)).toEqual([reads('ann'), `bo consumer F ends ${AS_OF}`]);
  });

  test.each(['Status', 'UFLAG'])(
    'under %s, the meaning of 0 and 1 is asked for',
    async (header) => {
      const { details } = await refusalOf(withColumn(header, 0, 1), { map: [`${header}=status`] });
      expect(details.remedies.map(({ value }) => value)).toEqual([
        'status:0=STATUS',
        'status:1=STATUS',
      ]);
    },
  );
});

describe('people as other programs write them', () => {
  const BOTH = [reads('a@x.example'), reads('b@x.example')];

  test.each([
    ['a@x.example b@x.example', BOTH],
    ['a@x.example/b@x.example', BOTH],
    ['a@x.example;', [reads('a@x.example')]],
    ['i:0#.f|membership|a@x.example', [reads('a@x.example')]],
    ['Ann Lee;#12', [reads('Ann Lee')]],
    ['12;#Ann Lee;#14;#Bo Ek', [reads('Ann Lee'), reads('Bo Ek')]],
    ['Ann Lee und Bo Ek', [reads('Ann Lee'), reads('Bo Ek')]],
    ['Ann Lee / Bo Ek', [reads('Ann Lee'), reads('Bo Ek')]],
    ['Sales & Marketing', [reads('Sales & Marketing')]],
    ['Lee, Ann <a@x.example>', [reads('a@x.example'), 'a@x.example is Lee, Ann']],
    [
      'Ann <a@x.example>, Bo (b@x.example)',
      [...BOTH, 'a@x.example is Ann', 'b@x.example is Bo'].sort(),
    ],
  ])('%s', async (cell, gives) => {
    const tenant = ledger.tenant();
    await importAsSuggested(tenant, users(cell), { asOf });
    expect(await statementsOf(tenant)).toEqual(gives);
    await importAsSuggested(tenant, users(cell), { asOf });
    expect(await statementsOf(tenant)).toEqual(gives);
  });

  test('a name alone is the person whom another row gives with an email', async () => {
    const tenant = ledger.tenant();
    await importSheet(tenant, users('Ann Lee', 'Ann Lee <a@x.example>'), { asOf });
    expect(await statementsOf(tenant)).toEqual([reads('a@x.example'), 'a@x.example is Ann Lee']);
  });

  test('an id that was stored with its wrapping stays as it is', async () => {
    const tenant = ledger.tenant();
    await importSheet(tenant, users('Ann <a@x.example>'), { asOf, exactIds: 'true' });
    await importSheet(tenant, users('Ann <a@x.example>'), { asOf });
    expect(await statementsOf(tenant)).toEqual([reads('Ann <a@x.example>')]);
  });
});

test.each([
  [withColumn('Role 2', 'Can edit', ''), /"Role 2" seems to name more roles/],
  [withColumn('Additional users', 'cy', ''), /seems to name more users/],
  [table('Group,Member,Member 2', ['staff,ann,bo']), /more users. Move them into "Member"/],
])('a column that continues another is not dropped: %#', async (content, message) => {
  expect(describeRefusal(await refusalOf(content))).toMatch(message);
});

test.each([
  [withColumn('Principal Type', 'Team', 'SharePoint Group'), [reads('@ann'), reads('@bo')]],
  [withColumn('Password expires', '2025-07-01', '2025-08-01'), [reads('ann'), reads('bo')]],
  [withColumn('To', '00000000', '0000-00-00'), [reads('ann'), reads('bo')]],
  [withColumn('From', '1er juin 2025', ''), [reads('ann'), reads('bo')]],
])('the file, or its suggested command, gives the right rows: %#', async (content, gives) => {
  const tenant = ledger.tenant();
  await importAsSuggested(tenant, content, { asOf });
  expect(await statementsOf(tenant)).toEqual(gives);
});

test.each([
  [withColumn('Owner', 'ada', 'ada'), /"Owner" has "ada", and seems to name more people/],
  [withColumn('Deputy', '', 'cy'), /"Deputy" has "cy"/],
  [users('ann', 'Everyone'), /line 3: user is "Everyone"/],
  [table('User,Space,Role', ['ann,*,Can view']), /line 2: space is "\*"/],
])('access that a row gives in passing is not dropped: %#', async (content, message) => {
  expect(describeRefusal(await refusalOf(content))).toMatch(message);
});

test('--fill-down is not suggested for a cell that it would not fill', async () => {
  expect(describeRefusal(await refusalOf(users('ann', 'n/a')))).toMatch(/line 3: user is empty$/);
});

describe('a workbook as a list', () => {
  const sheetOf = ([name, text]) => {
    const cell = (each) => `<table:table-cell><text:p>${each}</text:p></table:table-cell>`;
    const row = (line) =>
      `<table:table-row>${line.split(',').map(cell).join('')}</table:table-row>`;
    return `<table:table table:name="${name}">${text.split('\n').map(row).join('')}</table:table>`;
  };
  const beside = (sheet) => {
    const sheets = [['Access', 'User,Space,Role\nann,F,Can view'], sheet].map(sheetOf).join('');
    return zipSync({
      'content.xml': strToU8(
        `<office:document-content><office:spreadsheet>${sheets}</office:spreadsheet></office:document-content>`,
      ),
    });
  };

  test.each([
    [
      ['More', 'Who,Space,Level\nbo,F,Can view'],
      ['ann', 'bo'],
    ],
    [['Key', 'Role,Meaning,Since\nCan view,Reads,always'], ['ann']],
  ])('takes every sheet that gives roles: %j', async (sheet, holders) => {
    const tenant = ledger.tenant();
    await importAsSuggested(tenant, beside(sheet), { asOf, list: 'hr' });
    expect(await statementsOf(tenant)).toEqual(holders.map(reads));
  });

  test('does not give access to a sheet of leavers', async () => {
    const workbook = beside(['Leavers', 'User,Space,Role\nbo,F,Can view']);
    expect((await refusalOf(workbook, { list: 'hr' })).message).toMatch(/sheet "Leavers"/);
  });
});

test.each([
  ['UFLAG', '0', '64'],
  ['User lock', '0', '128'],
  ['Locked', '0', '32'],
  ['Sperre', '0', '1'],
  ['userAccountControl', '66048', '514'],
])(
  'a numeric flag under %s is refused until %s is held and %s is over',
  async (header, held, over) => {
    const tenant = ledger.tenant();
    const { refusal } = await importAsSuggested(tenant, withColumn(header, held, over), { asOf });
    expect(refusal).toContain('marks rows whose access may be over');
    expect(await statementsOf(tenant)).toEqual([reads('ann'), `bo consumer F ends ${AS_OF}`]);
  },
);

test.each([
  ['UFLAG', '0', '0'],
  ['Days inactive', '0', '64'],
])('%s with %s and %s locks nobody', async (header, ann, bo) => {
  const tenant = ledger.tenant();
  await importSheet(tenant, withColumn(header, ann, bo), { asOf });
  expect(await statementsOf(tenant)).toEqual([reads('ann'), reads('bo')]);
});

test.each([{}, { list: 'crm' }])(
  'a revoked row must end by the date of its file: %j',
  async (more) => {
    const ending = (to) =>
      table('User,Space,Role,Status,From,To', [`ann,F,Can view,Revoked,2025-01-01,${to}`]);
    expect(describeRefusal(await refusalOf(ending('2025-09-30'), more))).toContain(
      'is "Revoked", but its end, "2025-09-30", is later than --as-of',
    );
    const tenant = ledger.tenant();
    await importSheet(tenant, ending(AS_OF), { asOf, ...more });
    expect(await statementsOf(tenant)).toEqual(['ann consumer F 2025-01-01..2025-06-02']);
  },
);

test('a saved mapping keeps the order of day and month, if the file settled it', async () => {
  const tenant = ledger.tenant();
  const dated = (user, from) => table('User,Space,Role,From', [`${user},F,Can view,${from}`]);
  await importSheet(tenant, dated('ann', '03/25/2025'), { saveMapping: 'us' });
  await importSheet(tenant, dated('ann', '2025-03-25'), { saveMapping: 'iso' });
  const next = dated('bo', '04/05/2025');
  expect((await failureOf(importSheet(tenant, next, { mapping: 'iso' }))).message).toContain(
    '--date-order',
  );
  await importSheet(tenant, next, { mapping: 'us' });
  expect(await statementsOf(tenant)).toContain('bo consumer F 2025-04-05');
});

describe('another spelling of a known name', () => {
  const NAME = 'Zoë Müller';
  const knowing = (data) => ledger.tenantWith([event(1, 'user.created', data)]);

  test.each(['NFC', 'NFD'])(
    'in %s is the same name, so its email tells namesakes apart',
    async (form) => {
      const tenant = await knowing({ user: NAME, email: 'zoe@x.example' });
      const rows = [`${NAME.normalize(form)},zm2@x.example,F,Can view`];
      await importSheet(tenant, table('User,Email,Space,Role', rows), { asOf });
      expect(await statementsOf(tenant)).toContain(reads('zm2@x.example'));
    },
  );

  test.each([
    [`${NAME} (extern)`, { user: NAME }],
    [`${NAME} (extern)`, { user: 'u1', name: NAME }],
    [`[EXT] ${NAME}`, { user: 'u1', name: NAME }],
    [NAME, { user: 'u1', name: `${NAME} (extern)` }],
    ['Zoe Muller', { user: 'u1', name: NAME }],
  ])('such as %s is a doubt in the receipt and in the denial of %j', async (text, known) => {
    const tenant = await knowing(known);
    const { warnings } = await importSheet(tenant, users(text), { asOf });
    expect(warnings.join()).toContain(`"${text}" may be "${known.user}"`);
    expect(
      await tenant.ask('check', { user: known.user, space: 'F', action: 'app.open' }),
    ).toMatchObject({
      decision: 'deny',
      caveats: [{ kind: 'lookalike', message: expect.stringContaining(text) }],
    });
  });

  test('is no doubt for spaces', async () => {
    const tenant = ledger.tenant();
    const rows = ['ann,Sales (EU),Can view', 'ann,Sales (US),Can view'];
    await importSheet(tenant, table('User,Space,Role', rows), { asOf });
    expect((await tenant.ask('findings')).counts.lookalike).toBeUndefined();
  });
});
