import { editDistance, formatList, quote } from '@whocould/domain';
import type { ListTable } from '@whocould/events';
import { type GridRow, normalizeName, unreadableInputError } from './grid';

/** Each column, with its other accepted headers. */
const HEADERS = {
  time: 'timestamp date when datetime eventtime 时间 日期',
  type: 'event eventtype',
  user: 'userid username person member 用户',
  group: 'groupid 组 群组',
  subgroup: 'childgroup',
  parent_group: 'parent parentgroupid',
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

export type SheetColumn = keyof typeof HEADERS;
export type TableKind = 'events' | ListTable;

const PERIOD_COLUMNS = ['from', 'to', 'actor'] as const;
const USER_COLUMNS = ['user', 'licence', 'name', 'email'] as const;

/** The columns that each kind of table uses. */
const COLUMNS_BY_KIND: Record<TableKind, readonly SheetColumn[]> = {
  events: (Object.keys(HEADERS) as SheetColumn[]).filter((column) => column !== 'parent_group'),
  grants: [...USER_COLUMNS, 'group', 'space', 'roles', 'space_type', ...PERIOD_COLUMNS],
  memberships: [...USER_COLUMNS, 'group', ...PERIOD_COLUMNS],
  nesting: ['group', 'parent_group', 'subgroup', ...PERIOD_COLUMNS],
};
const MAX_TITLE_ROWS = 100;

const COLUMN_BY_HEADER = new Map(
  (Object.keys(HEADERS) as SheetColumn[]).flatMap((column) =>
    [column, ...HEADERS[column].split(' ')]
      .filter(Boolean)
      .map((header) => [normalizeName(header), column] as const),
  ),
);

export interface SheetHeader {
  readonly row: GridRow;
  readonly shape: TableKind;
  /** One for each cell of the row. */
  readonly columns: readonly (SheetColumn | undefined)[];
}

/** Finds the first header row, preferring any other kind of table to group tables. Rows above are titles. */
export function findHeader(rows: readonly GridRow[]): SheetHeader | undefined {
  let aboutGroups: SheetHeader | undefined;
  for (const row of rows.slice(0, MAX_TITLE_ROWS)) {
    const named = row.cells.map((cell) => COLUMN_BY_HEADER.get(normalizeName(cell)));
    const shape = detectTableKind(named);
    if (!shape) continue;
    const columns = named.map((each) =>
      each && COLUMNS_BY_KIND[shape].includes(each) ? each : undefined,
    );
    if (!isAboutGroups(shape)) return { row, shape, columns };
    aboutGroups ??= { row, shape, columns };
  }
  return aboutGroups;
}

export function isAboutGroups(shape: TableKind): boolean {
  return shape === 'memberships' || shape === 'nesting';
}

function detectTableKind(columns: readonly (SheetColumn | undefined)[]): TableKind | undefined {
  const has = (...wanted: SheetColumn[]): boolean =>
    wanted.every((column) => columns.includes(column));
  if (has('time', 'type')) return 'events';
  if (has('space', 'roles') && (has('user') || has('group'))) return 'grants';
  // A table with a space or role column is not a membership table.
  if (has('space') || has('roles') || !has('group')) return undefined;
  if (has('parent_group') || has('subgroup')) {
    return has('user') || has('parent_group', 'subgroup') ? undefined : 'nesting';
  }
  return has('user') ? 'memberships' : undefined;
}

export function noHeaderError(): Error {
  return unreadableInputError(
    'This is neither JSON nor a table with a known header. A table needs the columns time and type; ' +
      'or space, role and user or group; or user and group; or group and parent_group.',
  );
}

/** Rejects a misspelt or duplicate column, whose values would be lost. Other unused columns only warn. */
export function checkHeader({ row, shape, columns }: SheetHeader, warnings: Set<string>): void {
  const duplicate = columns.find((column, index) => column && columns.indexOf(column) !== index);
  if (duplicate)
    throw unreadableInputError(
      `Line ${row.line} has two columns for ${duplicate}. Remove or rename one.`,
    );

  if (
    shape === 'grants' &&
    row.cells.some((cell) => COLUMN_BY_HEADER.get(normalizeName(cell)) === 'resource')
  ) {
    throw unreadableInputError(
      `Line ${row.line} has a resource column, but this list gives roles on whole spaces. Give shares as share.granted events.`,
    );
  }
  const absent = COLUMNS_BY_KIND[shape].filter((column) => !columns.includes(column));
  const unused = row.cells.filter((cell, index) => cell !== '' && !columns[index]);
  for (const header of unused.filter((cell) => !COLUMN_BY_HEADER.has(normalizeName(cell)))) {
    const meant = absent.find((column) => isTypo(normalizeName(header), normalizeName(column)));
    if (meant)
      throw unreadableInputError(
        `Line ${row.line} has the column ${quote(header)}. Did you mean ${meant}? If not, rename it.`,
      );
  }
  if (unused.length > 0)
    warnings.add(
      `Not read, since the ledger has no use for them: the columns ${formatList(unused.map(quote), 'and')}.`,
    );
}

function isTypo(header: string, column: string): boolean {
  const isShuffled = header.split('').sort().join('') === column.split('').sort().join('');
  if (column.length < 4)
    return (
      isShuffled ||
      (header.length > 2 && header.startsWith(column) && editDistance(header, column) === 1)
    );
  return isShuffled || editDistance(header, column) <= (column.length > 5 ? 2 : 1);
}

/** A row's cells by their column, without the empty ones. */
export type RowCells = Partial<Record<SheetColumn, string>>;
