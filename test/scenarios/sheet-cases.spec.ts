import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { failureOf, openLedger } from '../support/ledger';
import { fixture, importing } from '../support/lists';
import {
  AS_OF,
  describeRefusal,
  importAsSuggested,
  importSheet,
  statementsOf,
} from '../support/sheets';

const Q1 = '2025-01-02..2025-04-01';
const CLEO = 'cleo consumer Finance 2025-01-02';
const CLEO_Q1 = `cleo consumer Finance ${Q1}`;
const ZOE = `zoë consumer Økonomi ${Q1}`;
const BEN = 'ben producer Sales 2025-02-14';

/**
 * Each file's right result. `refusal` is what is said first, before the suggested command gives that result.
 * Rows without a start are as of 1 June. `ended` is what only a plain import stores.
 */
const CASES = {
  'access-evaluator-app-share.xlsx': {
    refusal: /line 3: level is "Shared", which means one app/,
    gives: [`Ben Okafor facilitator HR ${AS_OF}`],
  },
  'access-evaluator-can-edit-data-in-apps.xlsx': {
    gives: [`Cleo Marsh codeveloper Sales ${AS_OF}`, `Cleo Marsh producer Sales ${AS_OF}`],
  },
  'access-evaluator-groups.xlsx': { gives: [`@Finance consumer Finance Reports ${AS_OF}`] },
  'access-review-template.csv': {
    gives: ['E1001 consumer Finance Reports 2025-01-02', 'E1001 is Cleo Marsh'],
  },
  'azure-role-assignments.csv': {
    refusal: /"Reader".*in the column "RoleDefinitionName"/,
    gives: [
      `cleo@example.com consumer /subscriptions/s1 ${AS_OF}`,
      'cleo@example.com is Cleo Marsh',
    ],
  },
  'basic-user-entitlement.csv': {
    gives: ['a consumer', 'b basicconsumer', 'c consumer', 'd owner'].map(
      (each) => `${each} F 2025-01-02`,
    ),
  },
  'blank-means-same-as-above.csv': {
    refusal: /line 3: space is empty.*--fill-down space/,
    gives: [CLEO, 'ben facilitator Finance 2025-01-02'],
  },
  'cells-without-references.xlsx': { gives: [ZOE, BEN] },
  'chinese-role-names.csv': {
    gives: ['张伟 producer', '李娜 consumer', '王芳 facilitator', '刘洋 producer'].map(
      (each) => `${each} 财务 2025-01-02`,
    ),
  },
  'chinese-space-type.csv': { gives: ['张伟 consumer 财务 2025-01-02'], type: 'managed' },
  'date-granted-date-revoked.csv': { gives: [CLEO_Q1] },
  'date1904-written-as-true.xlsx': { gives: [ZOE] },
  'ditto-marks.csv': {
    gives: [
      CLEO,
      ...['ben facilitator', 'ada consumer', 'dan consumer'].map(
        (each) => `${each} Finance 2025-01-02`,
      ),
    ],
  },
  'eight-hour-role.csv': { gives: ['ann admin crm 2025-02-01T10:00..2025-02-01T18:00'] },
  'email-as-only-user-column.csv': { gives: [`cleo@example.com consumer Finance Reports ${Q1}`] },
  'end-column-date-revoked.csv': { gives: [CLEO_Q1] },
  'end-column-expiry-date.csv': { gives: [CLEO_Q1] },
  'end-column-valid-until.csv': {
    gives: [CLEO_Q1],
    warning: /Not read.*the columns "Department"\./,
  },
  'end-date-lookup-gives-zero.xlsx': {
    refusal: /line 3: to is "1899-12-30", which was read as/,
    gives: [ZOE, BEN],
  },
  'entra-group-members.csv': {
    refusal: /"userPrincipalName".*--set group=GROUP/,
    gives: [`Cleo.Marsh@example.com in staff ${AS_OF}`, 'Cleo.Marsh@example.com is Cleo Marsh'],
  },
  'formatted-empty-cells-far-right.xlsx': { gives: [ZOE, BEN] },
  'french-headers.csv': {
    gives: [`André consumer Ventes ${Q1}`],
    warning: /windows-1252.*"André"/,
  },
  'french-role-names.csv': { gives: [`André facilitator Ventes ${Q1}`] },
  'german-headers.csv': {
    gives: [`Jürgen Groß consumer Vertrieb ${Q1}`],
    warning: /"Jürgen Groß"/,
  },
  'german-role-names.csv': {
    gives: [`Jürgen Groß consumer Vertrieb ${Q1}`, 'Anna Bär owner Vertrieb 2025-01-02'],
  },
  'group-members.csv': { gives: ['cleo in Controllers 2025-01-02'] },
  'group-name-column.csv': { gives: ['@Controllers consumer Finance 2025-01-02'] },
  'hidden-example-sheet-is-read.xlsx': {
    gives: ['zoë consumer Sales 2025-01-02'],
    warning: /hidden: "Example"/,
  },
  'hidden-row.xlsx': { gives: [ZOE, BEN], warning: /although hidden.*line 3/ },
  'holdings-with-date-and-type-columns.csv': { gives: [CLEO], type: 'managed' },
  'id-and-name-columns.csv': {
    gives: ['u1 consumer s1 2025-01-02', 'u1 is Cleo Marsh', 's1 is Finance Reports'],
  },
  'id-with-leading-zeros-by-format.xlsx': { gives: [`004711 consumer Økonomi ${Q1}`] },
  'iso-time-in-unread-column.xlsx': { gives: [CLEO] },
  'japanese-headers.csv': {
    gives: [`山田太郎 consumer 営業 ${Q1}`],
    warning: /shift_jis.*"山田太郎"/,
  },
  'member-type-group.csv': {
    gives: ['@Controllers consumer Finance 2025-01-02', '@everyone consumer Finance 2025-01-02'],
  },
  'merged-end-date.xlsx': { gives: [ZOE, `zoë consumer Sales ${Q1}`] },
  'merged-user.xlsx': { gives: [ZOE, 'zoë producer Sales 2025-02-14'] },
  'name-column-is-the-spaces.csv': {
    gives: ['cleo consumer s1 2025-01-02', 's1 is Finance Reports'],
  },
  'namesakes.csv': {
    gives: [
      'ann@example.com reader crm 2025-02-01..2025-04-01',
      'ann.lee2@example.com reader crm 2025-06-01',
      'ann@example.com is Ann Lee',
      'ann.lee2@example.com is Ann Lee',
    ],
  },
  'okta-assignments.csv': {
    refusal: /It has none for role.*--set role=ROLE/,
    gives: [
      'ann@example.com reader crm 2025-02-01T10:00..2025-04-01T10:00',
      'ann@example.com is Ann Lee',
    ],
  },
  'open-end-in-words.csv': {
    gives: ['a', 'b', 'c'].map((user) => `${user} consumer F 2025-01-02`),
  },
  'open-end-with-two-digit-year.csv': {
    refusal: /to is "12\/31\/99", which was read as an end at 2000-01-01/,
    gives: ['a consumer F 2025-01-14'],
  },
  'opendocument.ods': { gives: [ZOE, BEN] },
  'power-bi-role-names.csv': {
    refusal: /"Viewer", which is not a role. The policy has owner/,
    gives: [
      'cleo@example.com consumer',
      'ben@example.com facilitator',
      'ada@example.com contributor',
    ].map((each) => `${each} Sales 2025-01-02`),
  },
  'power-bi-workspace-users.csv': {
    refusal: /role:Viewer=consumer/,
    gives: [
      `cleo@example.com consumer w1 ${AS_OF}`,
      'cleo@example.com is Cleo Marsh',
      'w1 is Sales',
    ],
  },
  'qlik-membership-by-email.csv': {
    gives: [
      `ann@example.com consumer Sales ${AS_OF}`,
      `ann@example.com dataconsumer Sales ${AS_OF}`,
    ],
    ended: [`bob@example.com all Sales ends ${AS_OF}`],
  },
  'qlik-membership-flag.csv': {
    gives: [`@Finance consumer Sales ${AS_OF}`],
    ended: [`@Contractors consumer Sales ends ${AS_OF}`],
  },
  'review-q1.csv': {
    gives: [`ann reader crm ${AS_OF}`, `bob reader crm ${AS_OF}`],
    ended: [`cy admin crm ends ${AS_OF}`],
  },
  'status-revoked.csv': {
    refusal: /status is "Revoked", but the row does not say when/,
    gives: [],
    warning: /Left out.*lines 2 and 3/,
  },
  'struck-out-row.xlsx': {
    refusal: /line 3: user is struck out/,
    gives: [ZOE],
    warning: /Left out as struck out: line 3/,
  },
  'tableau-permissions.csv': {
    refusal: /role:View=consumer/,
    gives: [`cleo consumer Sales ${AS_OF}`],
  },
  'totals-row.csv': { gives: [CLEO], warning: /totals.*line 3/ },
  'two-spaces-in-one-cell.csv': {
    refusal: /may be several spaces/,
    gives: [CLEO, 'cleo consumer Sales 2025-01-02'],
  },
  'two-users-in-one-cell.csv': {
    gives: ['ben', 'cleo'].map((user) => `${user}@example.com consumer Finance 2025-01-02`),
  },
  'user-principal-name-permission.csv': {
    gives: [`cleo@example.com consumer Finance Reports ${Q1}`],
  },
  'users-by-spaces-matrix.csv': {
    gives: [
      'cleo consumer Finance',
      'cleo facilitator HR',
      'ben owner Finance',
      'ben producer Sales',
    ].map((each) => `${each} ${AS_OF}`),
  },
  'users-then-groups-in-one-sheet.csv': {
    gives: [CLEO, '@Controllers consumer Finance 2025-01-02'],
  },
  'workbook-with-chart-sheet.xlsx': { gives: [ZOE, BEN] },
};

/** No flag can bring back what these files have lost. */
const REFUSED = {
  'binary-workbook.xlsb': /a binary xlsb workbook. Save the table as xlsx or CSV/,
  'end-date-formula-without-value.xlsx': /line 2: to holds a formula.*save it again/,
  'german-excel-error-nv.csv': /line 2: user holds the spreadsheet error #NV/,
  'long-numeric-id-rounded.xlsx': /line 2: user .*rounded the id.*\nline 3: user .*rounded/,
};

/** These go with other files, below or in the specs of matching, ends and retraction. */
const IN_SEQUENCES =
  /^(apps-policy|email-case|mistyped-tenant|overlap|qlik-ledger|review-q2|role-|two-owners|wrong-)/;

const sheet = (name) => fixture(`sheets/${name}`);
let ledger;
beforeAll(async () => (ledger = await openLedger()));

async function tenantFor(name) {
  const tenant = importing(ledger, ledger.tenant());
  if (sheet(name).includes(',crm,')) await tenant.importFile(sheet('apps-policy.ndjson'));
  return tenant;
}

test('every fixture is a case', () => {
  const names = readdirSync(join(__dirname, '../fixtures/sheets'));
  expect(names.filter((name) => !IN_SEQUENCES.test(name)).sort()).toEqual(
    Object.keys({ ...CASES, ...REFUSED }).sort(),
  );
});

describe.each([
  ['a plain import', { asOf: AS_OF }],
  ['a list', { asOf: AS_OF, list: 'hr' }],
])('%s', (_how, parameters) => {
  test.each(Object.entries(CASES))(
    'of %s',
    async (name, { refusal = /^$/, gives, ended = [], warning, type }) => {
      const tenant = await tenantFor(name);
      const result = await importAsSuggested(tenant, sheet(name), parameters, {
        ROLE: 'reader',
        GROUP: 'staff',
      });
      expect(result.refusal).toMatch(refusal);
      expect(await statementsOf(tenant)).toEqual(
        [...gives, ...(parameters.list ? [] : ended)].sort(),
      );
      if (warning) expect(result.warnings.join('\n')).toMatch(warning);
      if (type)
        expect(JSON.stringify(await tenant.all('events', {}, 100))).toContain(`ype":"${type}"`);
    },
  );

  test.each(Object.entries(REFUSED))('of %s is refused', async (name, cause) => {
    const tenant = await tenantFor(name);
    expect(describeRefusal(await failureOf(importSheet(tenant, sheet(name), parameters)))).toMatch(
      cause,
    );
    expect(await ledger.store.log.head(tenant.name)).toBe(0);
  });
});

test('a space is found by the name that stood beside its id, also in a list', async () => {
  const tenant = await tenantFor('id-and-name-columns.csv');
  await importSheet(tenant, sheet('id-and-name-columns.csv'), { asOf: AS_OF, list: 'hr' });
  expect(await tenant.ask('resolve', { kind: 'space', text: 'Finance Reports' })).toMatchObject({
    id: 's1',
  });
});

test('two reviews as a list leave Ann alone', async () => {
  const tenant = await tenantFor('review-q1.csv');
  await importSheet(tenant, sheet('review-q1.csv'), { list: 'review', asOf: '2025-03-01' });
  await importSheet(tenant, sheet('review-q2.csv'), { list: 'review', asOf: AS_OF });
  const readers = (date) => tenant.allowed(date, { space: 'crm', action: 'read' });
  expect([await readers(100), await readers(200)]).toEqual([['ann', 'bob'], ['ann']]);
});

test('a new tenant is said aloud, with the near matches that the key may know', async () => {
  const file = sheet('mistyped-tenant.csv');
  expect((await importSheet(ledger.tenant('acme'), file)).newTenant).toEqual({ similar: [] });
  expect((await importSheet(ledger.tenant('acme'), file)).newTenant).toBeUndefined();
  const slip = async (by) =>
    (await importSheet(ledger.tenant('amce'), file, { dryRun: 'true' }, by)).newTenant;
  expect([await slip(), await slip({ tenants: ['amce'] })]).toEqual([
    { similar: ['acme'] },
    { similar: [] },
  ]);
});
