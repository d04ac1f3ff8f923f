import { FileImportService } from '@whocould/reports';
import { strToU8, zipSync } from 'fflate';

export const AS_OF = '2025-06-01';
const ANYONE = { sender: 'test', mayRead: true, mayBackdate: true, tenants: null };
const REPEATED = /^(map|mapValue|set|ignoreColumn|fillDown|split|keepWhole)$/;

/** Imports as the command and the route do, with parameters as text. */
export async function importSheet(tenant, content, parameters = {}, by = {}) {
  const result = await tenant.app
    .get(FileImportService)
    .importFile(
      tenant.name,
      () => [Buffer.from(content)],
      { tz: 'UTC', ...parameters },
      { ...ANYONE, ...by },
    );
  await tenant.catchUp();
  return result;
}

export const describeRefusal = ({ message, details }) =>
  [
    message,
    ...(details.errors ?? []).map((each) => `line ${each.line}: ${each.field} ${each.message}`),
  ].join('\n');

/** Imports the file or, if it is refused, runs the one suggested command, with its capitals filled in. */
export async function importAsSuggested(tenant, content, parameters = {}, words = {}) {
  const head = await tenant.store.log.head(tenant.name);
  try {
    return { refusal: '', ...(await importSheet(tenant, content, parameters)) };
  } catch (error) {
    if (!error.details?.remedies?.length) throw error;
    expect(await tenant.store.log.head(tenant.name)).toBe(head);
    const suggested = { ...parameters };
    for (const { parameter, value } of error.details.remedies) {
      const filled = value.replace(
        /[A-Z]{4,}$/,
        (word) => ({ DATE: AS_OF, ...words })[word] ?? word,
      );
      suggested[parameter] = REPEATED.test(parameter)
        ? [...(suggested[parameter] ?? []), filled]
        : filled;
    }
    return { refusal: describeRefusal(error), ...(await importSheet(tenant, content, suggested)) };
  }
}

/** What the log says of roles, memberships and names, in the same words for a plain import and a list. */
export async function statementsOf({ store, name }) {
  const short = (time) => time.replace(/(T00:00)?:00\.000Z$/, '');
  const statements = (await store.log.read(name, 0, 1000)).flatMap((entry) => {
    const { type, time, data } = JSON.parse(entry.event);
    if (type === 'list.row-backdated' || type === 'space.created') return [];
    if (data.name) return `${data.user ?? data.space ?? data.group} is ${data.name}`;
    const role = data.owner ? 'owner' : (data.role ?? data.roles?.join('+'));
    const member = data.user ?? data.owner ?? (data.subgroup && `@${data.subgroup}`);
    const what = data.space
      ? `${member ?? `@${data.group}`} ${role ?? 'all'} ${data.space}`
      : `${member} in ${data.group}`;
    if (/revoked|removed/.test(type)) return `${what} ends ${short(time)}`;
    if (!role && !(member && data.group)) return [];
    return `${what} ${short(data.from ?? time)}${data.until ? `..${short(data.until)}` : ''}`;
  });
  return statements.sort();
}

const zipOf = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));

/** A workbook from its sheet's XML. Style 1 is a date, 2 is struck out, and 3 is an id such as E0042. */
export function xlsxOf(rows, after = '') {
  const cellOf = (cell) =>
    cell.startsWith('<c') ? cell : `<c t="inlineStr"><is><t>${cell}</t></is></c>`;
  return zipOf({
    'xl/workbook.xml': '<workbook><sheets><sheet name="Access" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>',
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="&quot;E&quot;0000"/></numFmts>
      <fonts><font/><font><strike/></font></fonts>
      <cellXfs><xf/><xf numFmtId="14"/><xf fontId="1"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
    'xl/s.xml': `<worksheet><sheetData>${rows.map((row) => `<row>${row.map(cellOf).join('')}</row>`).join('')}</sheetData>${after}</worksheet>`,
  });
}

/** An ods file from its table's XML. The style `gone` is struck out. */
export function odsOf(rows) {
  return zipOf({
    'content.xml': `<office:document-content><style:style style:name="gone"><style:text-properties style:text-line-through-style="solid"/></style:style>
      <office:spreadsheet><table:table table:name="Access">${rows}</table:table></office:spreadsheet></office:document-content>`,
  });
}
