import { editsBetween, listed, quoted } from '@whocould/domain';
import { type GridRow, squashed, unreadable } from './grid';

/** Each column, with its other accepted headers. */
const HEADERS = {
  time: 'timestamp date when datetime eventtime 时间 日期',
  type: 'event eventtype',
  user: 'userid username person member 用户',
  group: 'groupid 组 群组',
  space: 'spaceid spacename 空间',
  roles: 'role spacerole spaceroles 角色',
  licence: 'licencetype entitlement 许可证',
  space_type: '空间类型',
  owner: 'ownerid',
  actor: 'by grantedby changedby',
  from: 'start startdate since validfrom fromdate 开始 开始日期',
  to: 'end enddate until validto todate 结束 结束日期',
  id: 'eventid',
  source: '',
  name: 'displayname fullname',
  email: 'mail emailaddress',
  subject: '',
  status: '',
  groups: '',
  tenant_roles: '',
  permissions: '',
  resource: 'resourceid',
  resource_name: '',
  old_subject: '',
  new_subject: '',
  default_licence: '',
  edition: '',
} as const;

export type Column = keyof typeof HEADERS;
export type Shape = 'events' | 'holdings';

const HOLDING_COLUMNS: readonly Column[] = [
  'user',
  'group',
  'space',
  'roles',
  'licence',
  'from',
  'to',
  'space_type',
  'actor',
  'name',
  'email',
];
const MAX_TITLE_ROWS = 100;

const BY_HEADER = new Map(
  (Object.keys(HEADERS) as Column[]).flatMap((column) =>
    [column, ...HEADERS[column].split(' ')]
      .filter(Boolean)
      .map((header) => [squashed(header), column] as const),
  ),
);

export interface Header {
  readonly row: GridRow;
  readonly shape: Shape;
  /** One for each cell of the row. */
  readonly columns: readonly (Column | undefined)[];
}

/** The first row that names the columns of either shape. Whatever stands above it is a title. */
export function findHeader(rows: readonly GridRow[]): Header | undefined {
  for (const row of rows.slice(0, MAX_TITLE_ROWS)) {
    const columns = row.cells.map((cell) => BY_HEADER.get(squashed(cell)));
    const has = (...wanted: Column[]): boolean =>
      wanted.every((column) => columns.includes(column));
    if (has('time', 'type')) return { row, shape: 'events', columns };
    if (has('space', 'roles') && (has('user') || has('group'))) {
      return {
        row,
        shape: 'holdings',
        columns: columns.map((each) => (each && HOLDING_COLUMNS.includes(each) ? each : undefined)),
      };
    }
  }
  return undefined;
}

export function noHeader(): Error {
  return unreadable(
    'This is neither JSON nor a table with a known header. A table needs the columns time and type, ' +
      'or space, role and user or group.',
  );
}

/** A column that is misspelt or doubled would lose its values, so it is refused. Others are only mentioned. */
export function checkHeader({ row, shape, columns }: Header, warnings: Set<string>): void {
  const doubled = columns.find((column, index) => column && columns.indexOf(column) !== index);
  if (doubled)
    throw unreadable(`Line ${row.line} has two columns for ${doubled}. Remove or rename one.`);

  if (
    shape === 'holdings' &&
    row.cells.some((cell) => BY_HEADER.get(squashed(cell)) === 'resource')
  ) {
    throw unreadable(
      `Line ${row.line} has a resource column, but this list gives roles on whole spaces. Give shares as share.granted events.`,
    );
  }
  const usable = shape === 'holdings' ? HOLDING_COLUMNS : (Object.keys(HEADERS) as Column[]);
  const absent = usable.filter((column) => !columns.includes(column));
  const unused = row.cells.filter((cell, index) => cell !== '' && !columns[index]);
  for (const header of unused.filter((cell) => !BY_HEADER.has(squashed(cell)))) {
    const meant = absent.find((column) => isSlip(squashed(header), squashed(column)));
    if (meant)
      throw unreadable(
        `Line ${row.line} has the column ${quoted(header)}. Did you mean ${meant}? If not, rename it.`,
      );
  }
  if (unused.length > 0)
    warnings.add(
      `Not read, since the ledger has no use for them: the columns ${listed(unused.map(quoted), 'and')}.`,
    );
}

function isSlip(header: string, column: string): boolean {
  const isShuffled = header.split('').sort().join('') === column.split('').sort().join('');
  if (column.length < 4)
    return (
      isShuffled ||
      (header.length > 2 && header.startsWith(column) && editsBetween(header, column) === 1)
    );
  return isShuffled || editsBetween(header, column) <= (column.length > 5 ? 2 : 1);
}
