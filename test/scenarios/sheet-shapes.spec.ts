import { finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import {
  AS_OF,
  describeRefusal,
  importAsSuggested,
  importSheet,
  odsOf,
  statementsOf,
  xlsxOf,
} from '../support/sheets';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const csv = (...lines) => `${lines.join('\n')}\n`;
/** Ann's and Bo's rows, with one more column. */
const withColumn = (header, ann, bo = '') =>
  csv(
    `User,Space,Role,From,${header}`,
    `ann,F,Can view,2025-01-02,${ann}`,
    `bo,F,Can view,2025-01-02,${bo}`,
  );
const ANN = 'ann consumer F 2025-01-02';
const BO = 'bo consumer F 2025-01-02';
const ANN_Q1 = `${ANN}..2025-04-01`;
const now = (...statements) => statements.map((each) => `${each} ${AS_OF}`);
const HEADER = ['user', 'space', 'role', 'from', 'to'];
const struck = (text) => `<c s="2" t="inlineStr"><is><t>${text}</t></is></c>`;
const odsCell = (text, more = '') =>
  `<table:table-cell ${more}><text:p>${text}</text:p></table:table-cell>`;
const odsRow = (cells, more = '') =>
  `<table:table-row ${more}>${cells.map((cell) => (cell.startsWith('<') ? cell : odsCell(cell))).join('')}</table:table-row>`;

test.each([
  [
    'dates under an unknown header',
    withColumn('Slutt', '31.03.2025'),
    /"Slutt" holds dates/,
    [ANN_Q1, BO],
  ],
  ['a last working day', withColumn('Last working day', '45747'), /may end access/, [ANN_Q1, BO]],
  ['a last login', withColumn('Last login', '2025-03-31'), /^$/, [ANN, BO]],
  [
    'staff numbers that look like day numbers',
    withColumn('Badge', '45747', '45748'),
    /^$/,
    [ANN, BO],
  ],
  [
    'a name beside a whole table, as in store format 1',
    withColumn('Employee Name', 'Ann Lee'),
    /^$/,
    [ANN, BO],
  ],
  ["a user's team", withColumn('Team', 'Controllers', 'Sales'), /^$/, [ANN, BO]],
  ['a pending status', withColumn('Status', 'Active', 'Pending'), /status is "Pending"/, [ANN]],
  [
    "a reviewer's decision",
    withColumn('Decision', 'Keep', 'Revoke'),
    /has the decision "Revoke"/,
    [ANN, BO],
  ],
  [
    'groups under an unknown header',
    withColumn('Wer', 'User', 'Group'),
    /a user or a group/,
    [ANN, `@${BO}`],
  ],
  [
    'a role through a group',
    withColumn('Inherited From Group', 'Direct', 'staff'),
    /^$/,
    [ANN, '@staff consumer F 2025-01-02', 'bo in staff 2025-01-02'],
  ],
  [
    'an end with a status',
    csv('user,space,role,from,to,Status', 'ann,F,Can view,2025-01-02,2025-03-31,Expired'),
    /^$/,
    [ANN_Q1],
  ],
  [
    'a status under an unknown header',
    csv('user,space,role,Zustand', 'ann,F,Can view,aktiv', 'bo,F,Can view,gesperrt'),
    /"Zustand" has "gesperrt"/,
    [...now('ann consumer F'), ...now('bo consumer F ends')],
  ],
  [
    'a column that ticks the disabled',
    csv('user,space,role,Is Disabled', 'ann,F,Can view,FALSE', 'bo,F,Can view,TRUE'),
    /may be over/,
    [...now('ann consumer F'), ...now('bo consumer F ends')],
  ],
  [
    'an old state beside the new',
    csv('user,space,role,status', 'ann,F,Can view,active', 'ann,F,Can view,revoked'),
    /^$/,
    now('ann consumer F'),
  ],
  [
    'a log of changes',
    csv(
      'Date,Action,User,Space,Role',
      '2025-01-02,Add,ann,F,Can view',
      '2025-04-01,Remove,ann,F,Can view',
    ),
    /--map Date=from/,
    [ANN_Q1, 'ann consumer F ends 2025-04-01'],
  ],
  [
    'headers in another language',
    csv(
      'Rapport',
      'Hvem;Hvor;Hva;Fra;Til',
      'ann;F;Can view;2025-01-02;2025-03-31',
      'bo;F;Can view;2025-01-02;',
    ),
    /columns "Hvem", "Hvor", "Hva", "Fra" and "Til". It has none for user, space or role/,
    [ANN_Q1, BO],
  ],
  [
    'a matrix with an empty corner',
    csv(',F,G', 'ann,Can view,', 'bo,-,Can edit'),
    /'#1=user'/,
    now('ann consumer F', 'bo producer G'),
  ],
  [
    'a matrix with totals',
    csv(
      'Name,Department,F,Project,Total',
      'ann,IT,Can view,No access,1',
      'bo,HR,,Can edit,1',
      'Total,,1,1,2',
    ),
    /^$/,
    now('ann consumer F', 'bo producer Project'),
  ],
  [
    'a matrix of ticks',
    csv('User,F,G', 'ann,x,', 'bo,,✓'),
    /--matrix space/,
    now('ann consumer F', 'bo consumer G'),
  ],
  [
    'a matrix with a column for each person',
    csv('Space,ann,bo', 'F,Can view,Can edit'),
    /^$/,
    now('ann consumer F', 'bo producer F'),
  ],
  [
    'a matrix with a column for each role',
    csv('User,Space,Owner,Can view', 'ann,F,,x', 'bo,F,x,'),
    /^$/,
    now('ann consumer F', 'bo owner F'),
  ],
  [
    'people under their roles',
    csv('Space,Owner,Can view', 'F,bo,ann; cy'),
    /^$/,
    now('ann consumer F', 'cy consumer F', 'bo owner F'),
  ],
  [
    'blanks for a user and a period',
    csv(
      'user,space,role,from,to',
      'ann,F,Can view,2025-01-02,2025-03-31',
      ',G,Can view,,',
      'bo,F,Can view,2025-01-02,',
    ),
    /--fill-down user/,
    [ANN_Q1, ANN_Q1.replace('F', 'G'), BO],
  ],
  [
    'German and French months, and a footnote',
    csv(
      'Benutzer;Bereich;Rolle;Gültig ab;Gültig bis',
      'ann;F;Kann anzeigen;2 janv. 2025;31. März 2025',
      '',
      'Stand Juni;;;;',
    ),
    /^$/,
    [ANN_Q1],
  ],
  [
    'a surname first',
    csv('user,space,role', '"Lee, Ann",Sales & Co,Can view'),
    /^$/,
    now('Lee, Ann consumer Sales & Co'),
  ],
  [
    'two full names',
    csv('user,space,role', '"Ann Lee, Bo Ek",F,Can view'),
    /may be several users/,
    now('Ann Lee consumer F', 'Bo Ek consumer F'),
  ],
  [
    'members on the lines of one cell',
    csv('Group,Members', 'staff,"a@x.example\nb@x.example"'),
    /^$/,
    now('a@x.example in staff', 'b@x.example in staff'),
  ],
  [
    'a group among members',
    csv('Group,Member,Member Type', 'staff,ann,User', 'staff,temps,Group'),
    /^$/,
    now('ann in staff', '@temps in staff'),
  ],
  [
    'members above roles',
    csv('User,Group', 'ann,staff', '', 'Roles', 'Group,Space,Role', 'staff,F,Can view'),
    /^$/,
    now('ann in staff', '@staff consumer F'),
  ],
  [
    'a formatted id and a rare character',
    xlsxOf([HEADER, ['<c s="3"><v>42</v></c>', '&#134071;', 'Can view']]),
    /^$/,
    now('E0042 consumer 𠮷'),
  ],
  [
    'a formula whose result is empty text',
    xlsxOf([
      HEADER,
      ['ann', 'F', 'Can view', '<c s="1"><v>45659</v></c>', '<c t="str"><f>""</f><v></v></c>'],
    ]),
    /^$/,
    [ANN],
  ],
  [
    'a matrix with merged and struck-out cells',
    xlsxOf(
      [
        ['User', 'F', 'G', 'H'],
        ['ann', 'Can view', '', struck('Can edit')],
        ['bo', '', 'Can edit'],
      ],
      '<mergeCells><mergeCell ref="B2:C2"/></mergeCells>',
    ),
    /struck out/,
    now('ann consumer F', 'ann consumer G', 'bo producer G'),
  ],
  [
    'an ods file with a comment, and merged and struck-out cells',
    odsOf(
      odsRow(HEADER) +
        odsRow([
          '<table:table-cell><office:annotation><text:p>Ask</text:p></office:annotation><text:p>ann</text:p></table:table-cell>',
          odsCell('F', 'table:number-rows-spanned="2"'),
          'Can view',
        ]) +
        odsRow(['bo', '<table:covered-table-cell/>', 'Can view']) +
        odsRow([odsCell('cy', 'table:style-name="gone"'), 'F', 'Can view']) +
        odsRow(
          ['<table:table-cell table:number-columns-repeated="16384"/>'],
          'table:number-rows-repeated="1048572"',
        ),
    ),
    /line 4: user is struck out/,
    now('ann consumer F', 'bo consumer F'),
  ],
])('reads %s', async (_shape, content, refusal, gives) => {
  const tenant = ledger.tenant();
  expect(
    (await importAsSuggested(tenant, content, { asOf: AS_OF }, { ROLE: 'consumer' })).refusal,
  ).toMatch(refusal);
  expect(await statementsOf(tenant)).toEqual([...gives].sort());
});

test.each([
  [
    'a second end',
    csv('user,space,role,to,Termination date', 'ann,F,Can view,,2025-03-31'),
    /may end access/,
  ],
  [
    'a period in one cell',
    withColumn('Period', '2025-01-02 - 2025-03-31'),
    /may say when access ends/,
  ],
  ['an end in a comment', withColumn('Comment', 'until March 2025'), /may say when access ends/],
  [
    'a status in a phrase',
    withColumn('Account state', 'Access revoked'),
    /not every row may give access/,
  ],
  [
    'a share in a phrase',
    withColumn('Access Type', 'App share', 'Space member'),
    /one app or the whole space/,
  ],
  ['a duration', withColumn('Duration', '8h'), /how long access lasts/],
  ['apps', withColumn('App Name', 'Payroll'), /names single apps/],
  ['ticks with gaps', withColumn('Active', 'x'), /ticks some rows/],
  [
    'an end beside events',
    csv('time,type,user,space,role,Expires', '2025-01-02,role.granted,ann,F,consumer,2025-03-31'),
    /--map Expires=to/,
  ],
  [
    'a column of a matrix without roles',
    csv('User,F,G,H', 'ann,Can view,Can edit,Viewer'),
    /"H" has "Viewer"/,
  ],
  ['a ditto mark in the first row', csv('user,space,role', 'ann,〃,Can view'), /no row above/],
  [
    'a Spanish error',
    withColumn('Valid Until', '#¡VALOR!'),
    /line 2: to holds .* in the column "Valid Until"/,
  ],
  [
    'one struck-out name of two',
    xlsxOf([
      HEADER,
      [
        '<c t="inlineStr"><is><r><t>ann; </t></r><r><rPr><strike/></rPr><t>bo</t></r></is></c>',
        'F',
        'Can view',
      ],
    ]),
    /text that is struck out/,
  ],
  ['an xls workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /xls workbook.*Save it as xlsx/],
  ['a web page', '<html><table><tr><td>user</td></tr></table></html>', /HTML/],
  [
    'broken XML',
    xlsxOf([['<c><v>1</c>']]),
    /^This xlsx workbook cannot be read: a part of it is missing or damaged.$/,
  ],
  [
    'an unknown field',
    withColumn('Slutt', ''),
    /cannot take the field "untill"/,
    { map: ['Slutt=untill'] },
  ],
  ['an unknown mapping', withColumn('Note', ''), /"crm", which is not saved/, { mapping: 'crm' }],
])('refuses %s', async (_fault, content, cause, parameters = {}) => {
  const tenant = ledger.tenant();
  expect(
    describeRefusal(await failureOf(importSheet(tenant, content, { asOf: AS_OF, ...parameters }))),
  ).toMatch(cause);
  expect(await ledger.store.log.head(tenant.name)).toBe(0);
});

test('a mapping is saved by an import, not by a dry run, and flags override it', async () => {
  const tenant = ledger.tenant();
  const file = (user) => csv('Hvem,Nivå', `${user},Leser`);
  const mapping = {
    map: ['Hvem=user', 'Nivå=role'],
    mapValue: ['role:leser=Can view'],
    set: ['space=F'],
    tz: 'Europe/Oslo',
    saveMapping: 'crm',
  };
  const later = { mapping: 'crm', tz: undefined, asOf: '2025-07-01', set: ['space=G'] };
  await importSheet(tenant, file('ann'), { ...mapping, asOf: AS_OF, dryRun: 'true' });
  expect((await failureOf(importSheet(tenant, file('bo'), later))).message).toContain('not saved');
  await importSheet(tenant, file('ann'), { ...mapping, asOf: AS_OF });
  await importSheet(tenant, file('bo'), later);
  expect(await statementsOf(tenant)).toEqual([
    'ann consumer F 2025-05-31T22:00',
    'bo consumer G 2025-06-30T22:00',
  ]);
  expect((await failureOf(importSheet(ledger.tenant(), file('bo'), later))).message).toContain(
    'not saved',
  );
});

test('a namesake in a later file is another person, and a new domain is not', async () => {
  const tenant = ledger.tenant();
  for (const [email, space] of [
    ['ann@x.example', 'F'],
    ['ann@y.example', 'G'],
    ['lee2@y.example', 'H'],
  ])
    await importSheet(tenant, csv('user,email,space,role', `Ann Lee,${email},${space},Can view`), {
      asOf: AS_OF,
    });
  expect(await statementsOf(tenant)).toEqual([
    ...now('Ann Lee consumer F', 'Ann Lee consumer G', 'lee2@y.example consumer H'),
    'lee2@y.example is Ann Lee',
  ]);
});

describe('a dry run', () => {
  const list = (...users) =>
    csv(
      'user,space,role,licence,space_type',
      ...users.map((user) => `${user},finance,Can view,Analyzer,managed`),
    );
  const dry = { dryRun: 'true', showChanges: 'true', list: 'hr', asOf: '2025-07-01' };
  const opens = ({ changes }) =>
    changes.items
      .flatMap(({ user, gained, lost }) => [
        ...(gained.includes('app.open') ? [`+${user}`] : []),
        ...(lost.includes('app.open') ? [`-${user}`] : []),
      ])
      .sort();
  let tenant;
  beforeAll(async () => {
    tenant = await ledger.tenantWith(finance());
    await importSheet(tenant, list('ann', 'secret-bo'), { list: 'hr', asOf: AS_OF });
  });

  test('shows gains and losses, also for a tenant that is not there yet', async () => {
    expect(opens(await importSheet(tenant, list('ann', 'dan'), dry))).toEqual([
      '+dan',
      '-secret-bo',
    ]);
    const fresh = ledger.tenant();
    expect(opens(await importSheet(fresh, list('ann'), { ...dry, list: undefined }))).toEqual([
      '+ann',
    ]);
    expect(await ledger.store.log.head(fresh.name)).toBe(0);
  });

  test.each(['hr', undefined])(
    'tells nothing of the ledger without the scope read: list %s',
    async (name) => {
      const answer = (mayRead) =>
        importSheet(tenant, list('Cleo Marsh', 'ann'), { ...dry, list: name }, { mayRead });
      const secrets = /"cleo"|secret-bo|"gained"|row-removed|"removed"/;
      expect(JSON.stringify(await answer(true))).toMatch(secrets);
      const blind = await answer(false);
      expect(JSON.stringify(blind)).not.toMatch(secrets);
      expect(blind.dryRun.tables).toHaveLength(1);
    },
  );
});
