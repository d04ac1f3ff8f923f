import { editsBetween, listed, quoted } from '@whocould/domain';
import type { ListTable } from '@whocould/events';
import { type GridRow, squashed, unreadable } from './grid';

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

export type Column = keyof typeof HEADERS;
export type Shape = 'events' | ListTable;

const DATED = ['from', 'to', 'actor'] as const;
const OF_A_USER = ['user', 'licence', 'name', 'email'] as const;

/** The columns that each shape reads. */
const USABLE: Record<Shape, readonly Column[]> = {
  events: (Object.keys(HEADERS) as Column[]).filter((column) => column !== 'parent_group'),
  grants: [...OF_A_USER, 'group', 'space', 'roles', 'space_type', ...DATED],
  memberships: [...OF_A_USER, 'group', ...DATED],
  nesting: ['group', 'parent_group', 'subgroup', ...DATED],
};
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

/** The first row that names the columns of a shape, those about groups last. Whatever stands above it is a title. */
export function findHeader(rows: readonly GridRow[]): Header | undefined {
  let aboutGroups: Header | undefined;
  for (const row of rows.slice(0, MAX_TITLE_ROWS)) {
    const named = row.cells.map((cell) => BY_HEADER.get(squashed(cell)));
    const shape = shapeWith(named);
    if (!shape) continue;
    const columns = named.map((each) => (each && USABLE[shape].includes(each) ? each : undefined));
    if (!isAboutGroups(shape)) return { row, shape, columns };
    aboutGroups ??= { row, shape, columns };
  }
  return aboutGroups;
}

export function isAboutGroups(shape: Shape): boolean {
  return shape === 'memberships' || shape === 'nesting';
}

function shapeWith(columns: readonly (Column | undefined)[]): Shape | undefined {
  const has = (...wanted: Column[]): boolean => wanted.every((column) => columns.includes(column));
  if (has('time', 'type')) return 'events';
  if (has('space', 'roles') && (has('user') || has('group'))) return 'grants';
  // With either of these it is some other table, and its rows are no plain memberships.
  if (has('space') || has('roles') || !has('group')) return undefined;
  if (has('parent_group') || has('subgroup')) {
    return has('user') || has('parent_group', 'subgroup') ? undefined : 'nesting';
  }
  return has('user') ? 'memberships' : undefined;
}

export function noHeader(): Error {
  return unreadable(
    'This is neither JSON nor a table with a known header. A table needs the columns time and type; ' +
      'or space, role and user or group; or user and group; or group and parent_group.',
  );
}

/** A column that is misspelt or doubled would lose its values, so it is refused. Others are only mentioned. */
export function checkHeader({ row, shape, columns }: Header, warnings: Set<string>): void {
  const doubled = columns.find((column, index) => column && columns.indexOf(column) !== index);
  if (doubled)
    throw unreadable(`Line ${row.line} has two columns for ${doubled}. Remove or rename one.`);

  if (
    shape === 'grants' &&
    row.cells.some((cell) => BY_HEADER.get(squashed(cell)) === 'resource')
  ) {
    throw unreadable(
      `Line ${row.line} has a resource column, but this list gives roles on whole spaces. Give shares as share.granted events.`,
    );
  }
  const absent = USABLE[shape].filter((column) => !columns.includes(column));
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

/** A row's cells by their column, without the empty ones. */
export type Cells = Partial<Record<Column, string>>;
