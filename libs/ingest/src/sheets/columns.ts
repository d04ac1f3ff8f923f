import type { ListTable } from '@whocould/events';
import { type GridRow, normalizeName } from '../grid/grid';

/** The fields of events, each with its other basic headers. */
const EVENT_HEADERS = {
  time: 'timestamp date when datetime eventtime 时间 日期',
  type: 'event eventtype',
  user: 'userid username person member 用户',
  group: 'groupid 组 群组',
  subgroup: 'childgroup',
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

const BASIC_HEADERS = { ...EVENT_HEADERS, parent_group: 'parent parentgroupid' };

/** Fields that only a table of roles or memberships has. */
const HOLDING_FIELDS = [
  'space_name',
  'group_name',
  'holder_type',
  'via_group',
  'level',
  'change',
] as const;

export type SheetColumn = keyof typeof BASIC_HEADERS | (typeof HOLDING_FIELDS)[number];
export type TableKind = 'events' | ListTable;
export type Columns = readonly (SheetColumn | undefined)[];

/** A row's cells by their column, without the empty ones. */
export type RowCells = Partial<Record<SheetColumn, string>>;

export const MATRIX_FIELDS = ['space', 'user', 'group', 'roles'] as const;

/** Columns whose headers are values of one field, such as one column for each space. */
export interface Matrix {
  readonly field: (typeof MATRIX_FIELDS)[number];
  readonly indexes: readonly number[];
  /** True where the headers are roles and the cells name who has them. */
  readonly holdsUsers: boolean;
}

export interface SheetHeader {
  readonly row: GridRow;
  readonly shape: TableKind;
  /** One for each cell of the row. */
  readonly columns: Columns;
  readonly matrix?: Matrix;
}

const SHARED_COLUMNS = ['group', 'group_name', 'from', 'to', 'actor', 'status', 'change'] as const;
const USER_COLUMNS = ['user', 'licence', 'name', 'email', 'holder_type'] as const;
const SPACE_COLUMNS = ['space', 'space_name', 'space_type', 'roles', 'via_group', 'level'] as const;

/** The columns that each kind of table uses. */
export const COLUMNS_BY_KIND: Record<TableKind, readonly SheetColumn[]> = {
  events: Object.keys(EVENT_HEADERS) as SheetColumn[],
  grants: [...USER_COLUMNS, ...SPACE_COLUMNS, ...SHARED_COLUMNS],
  memberships: [...USER_COLUMNS, ...SHARED_COLUMNS],
  nesting: ['parent_group', 'subgroup', ...SHARED_COLUMNS],
};

export const FIELDS = [...Object.keys(BASIC_HEADERS), ...HOLDING_FIELDS] as readonly SheetColumn[];

const COLUMN_BY_HEADER = new Map(
  Object.entries(BASIC_HEADERS).flatMap(([column, others]) =>
    [column, ...others.split(' ')]
      .filter(Boolean)
      .map((header) => [normalizeName(header), column as SheetColumn] as const),
  ),
);

/** The field of a header that needs no judgement. `name` is normalised. */
export function findBasicColumn(name: string): SheetColumn | undefined {
  return COLUMN_BY_HEADER.get(name);
}

/** How flags and messages spell a field. */
export function toFieldName(column: SheetColumn): string {
  return column === 'roles' ? 'role' : column;
}

export function isAboutGroups(shape: TableKind | undefined): boolean {
  return shape === 'memberships' || shape === 'nesting';
}

export function detectTableKind(columns: Columns): TableKind | undefined {
  const has = (...wanted: SheetColumn[]): boolean =>
    wanted.every((column) => columns.includes(column));
  if (has('time', 'type')) return 'events';
  if (has('space', 'roles') && (has('user') || has('group') || has('via_group'))) return 'grants';
  // A table with a space or role column is not a membership table.
  if (has('space') || has('roles') || !has('group')) return undefined;
  if (has('parent_group') || has('subgroup')) {
    return has('user') || has('parent_group', 'subgroup') ? undefined : 'nesting';
  }
  return has('user') ? 'memberships' : undefined;
}
