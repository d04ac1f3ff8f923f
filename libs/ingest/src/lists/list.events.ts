import { type Issue, LIST_TABLES, type ListRow, type ListTable } from '@whocould/domain';
import type { EventFamily } from '../event-family';
import { Optional, Required } from '../validation/fields';
import { ID, listOf, oneOf, TEXT, TIMESTAMP } from '../validation/rules';

class VersionData {
  @Required(ID) list!: string;
  @Required(ID) version!: string;
}

class ListTaken extends VersionData {
  @Required(listOf(oneOf(...LIST_TABLES))) tables!: ListTable[];
}

class ListDoubted extends VersionData {
  @Required(TEXT) reason!: string;
  @Optional(ID) revealedBy?: string;
}

class RowData extends VersionData implements ListRow {
  @Optional(ID) user?: string;
  @Optional(ID) group?: string;
  @Optional(ID) subgroup?: string;
  @Optional(ID) space?: string;
  @Optional(ID) role?: string;
  @Optional(TIMESTAMP) from?: string;
  @Optional(TIMESTAMP) until?: string;
  @Optional(ID) licence?: string;
  @Optional(TEXT) name?: string;
  @Optional(TEXT) email?: string;
  @Optional(ID) spaceType?: string;
}

class RowBackdated extends RowData {
  @Required(TIMESTAMP) asOf!: string;
}

const NOT_OF_THE_ROW = ['list', 'version', 'asOf', 'from', 'until'];
/** The fields that a row can have together, each in alphabetical order. */
const ROWS = [
  'role space user',
  'group role space',
  'group user',
  'group subgroup',
  'licence user',
  'name user',
  'email user',
  'space spaceType',
];

function rowIssues(data: ListRow): Issue[] {
  const fields = Object.keys(data).filter((field) => !NOT_OF_THE_ROW.includes(field));
  return ROWS.includes(fields.sort().join(' '))
    ? []
    : [{ field: 'data', message: 'is not a row of a list' }];
}

/** The ledger writes these itself, and takes them from outside only in an export. */
export const LIST_SHAPES: EventFamily['shapes'] = {
  'list.taken': ListTaken,
  'list.confirmed': VersionData,
  'list.doubted': ListDoubted,
  'list.row-added': RowData,
  'list.row-removed': RowData,
  'list.row-held-back': RowData,
  'list.row-backdated': RowBackdated,
};

export const LIST_CROSS_CHECKS: EventFamily['crossChecks'] = {
  'list.row-added': rowIssues,
  'list.row-removed': rowIssues,
  'list.row-held-back': rowIssues,
  'list.row-backdated': rowIssues,
};
