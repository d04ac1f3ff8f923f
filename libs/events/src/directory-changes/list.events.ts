import { HELD, HELD_BACK, type Issue, listBasis, type Statement } from '@whocould/domain';
import { ID, listOf, oneOf, Optional, Required, TEXT, TIMESTAMP } from '@whocould/validation';
import { groupRef, holderRef, memberRef, spaceRef, TENANT_REF, userRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor } from '../fact-helpers';

export const LIST_TABLES = ['grants', 'memberships', 'nesting'] as const;

export type ListTable = (typeof LIST_TABLES)[number];

/** Names a list as it stood at one time. `version` is the id of its `list.taken` event. */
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

class RowData extends VersionData {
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

/** One thing that a list says: a grant, a membership, or a detail of a user or a space. */
export type ListRow = Omit<RowData, keyof VersionData>;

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

/** The ledger writes these events itself, and takes them from outside only in an export. */
export const LIST_EVENTS = {
  'list.taken': defineEvent({
    shape: ListTaken,
    facts: ({ list, version }) => [
      { entity: TENANT_REF, attribute: 'list-taken', item: list, value: version },
    ],
  }),
  'list.confirmed': defineEvent({ shape: VersionData, facts: () => [] }),
  'list.doubted': defineEvent({
    shape: ListDoubted,
    facts: ({ list, version }) => [
      { entity: TENANT_REF, attribute: 'list-doubted', item: list, value: version },
    ],
  }),
  'list.row-added': defineEvent({
    shape: RowData,
    check: rowIssues,
    facts: (row) => rowFacts(row, HELD),
    labels: (row) => (row.user === undefined ? [] : labelsFor(userRef(row.user), row)),
  }),
  'list.row-removed': defineEvent({
    shape: RowData,
    check: rowIssues,
    facts: (row) => rowFacts(row, null),
  }),
  'list.row-held-back': defineEvent({
    shape: RowData,
    check: rowIssues,
    facts: (row) => rowFacts(row, HELD_BACK),
  }),
  'list.row-backdated': defineEvent({
    shape: RowBackdated,
    check: rowIssues,
    facts: backdatedFacts,
  }),
};

/** The role or membership that a row gives, if it gives one. */
export function holdingIn(row: ListRow): Statement | undefined {
  if (row.role !== undefined && row.space !== undefined) {
    return {
      entity: holderRef(row),
      attribute: 'role',
      target: spaceRef(row.space),
      item: row.role,
    };
  }
  if (row.group === undefined || (row.user ?? row.subgroup) === undefined) return undefined;
  return { entity: memberRef(row), attribute: 'member', target: groupRef(row.group) };
}

/** A detail stays as it is when its row vanishes, since the end of a role says nothing of a licence. */
function rowFacts(row: RowData, value: string | null): Statement[] {
  const holding = holdingIn(row);
  if (!holding) return value === null ? [] : detailFacts(row);
  const until = value === null || row.until === undefined ? undefined : Date.parse(row.until);
  return [{ ...holding, value, until, basis: listBasis(row) }];
}

/** Covers the time between a row's own start and the first list that has the row. */
function backdatedFacts(row: RowBackdated): Statement[] {
  const holding = holdingIn(row);
  const until = Math.min(Date.parse(row.asOf), Date.parse(row.until ?? row.asOf));
  return holding ? [{ ...holding, value: HELD, until }] : detailFacts(row);
}

function detailFacts({ space, spaceType, user, licence }: ListRow): Statement[] {
  if (space !== undefined && spaceType !== undefined)
    return [{ entity: spaceRef(space), attribute: 'type', value: spaceType }];
  if (user === undefined) return [];
  if (licence === undefined) return [{ entity: userRef(user), attribute: 'mention' }];
  return [{ entity: userRef(user), attribute: 'licence', value: licence }];
}
