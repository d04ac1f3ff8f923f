import {
  type EntityRef,
  HELD,
  HELD_BACK,
  type ValidationIssue,
  encodeListBasis,
  type FactDraft,
} from '@whocould/domain';
import {
  ID,
  listOf,
  oneOf,
  Optional,
  Required,
  TEXT,
  TIMESTAMP,
  USER_ID,
} from '@whocould/validation';
import { groupRef, holderRef, memberRef, spaceRef, TENANT_REF, userRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor } from '../fact-helpers';
import type { GroupPhrases } from '../group-phrases';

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
  @Optional(USER_ID) user?: string;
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

/** One thing that a list says: a grant, a membership, or a detail of a user, a group or a space. */
export type ListRow = Omit<RowData, keyof VersionData>;

class RowBackdated extends RowData {
  @Required(TIMESTAMP) asOf!: string;
}

const NON_ROW_FIELDS = ['list', 'version', 'asOf', 'from', 'until'];
/** The valid combinations of a row's fields, each in alphabetical order. */
const VALID_ROW_FIELD_SETS = [
  'role space user',
  'group role space',
  'group user',
  'group subgroup',
  'licence user',
  'name user',
  'email user',
  'space spaceType',
  'name space',
  'group name',
];

function checkRowFields(data: ListRow): ValidationIssue[] {
  const fields = Object.keys(data).filter((field) => !NON_ROW_FIELDS.includes(field));
  return VALID_ROW_FIELD_SETS.includes(fields.sort().join(' '))
    ? []
    : [{ field: 'data', message: 'is not a row of a list' }];
}

/** The ledger writes these events itself. From outside, it accepts them only when restoring an export. */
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
    check: checkRowFields,
    facts: (row) => rowFacts(row, HELD),
    labels: (row) => {
      const entity = subjectOf(row);
      return entity ? labelsFor(entity, row) : [];
    },
    describe: describeListing,
  }),
  'list.row-removed': defineEvent({
    shape: RowData,
    check: checkRowFields,
    facts: (row) => rowFacts(row, null),
    describe: (row, groups) => `${describeRow(row, groups)} was no longer listed`,
  }),
  'list.row-held-back': defineEvent({
    shape: RowData,
    check: checkRowFields,
    facts: (row) => rowFacts(row, HELD_BACK),
    describe: describeHeldRemoval,
  }),
  'list.row-backdated': defineEvent({
    shape: RowBackdated,
    check: checkRowFields,
    facts: backdatedFacts,
    describe: describeListing,
  }),
};

/** The role or membership that a row gives, if it gives one. */
export function toGrantFact(row: ListRow): FactDraft | undefined {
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

/** Removing a row revokes a role or a membership, but leaves details such as a licence unchanged. */
function rowFacts(row: RowData, value: string | null): FactDraft[] {
  const grant = toGrantFact(row);
  if (!grant) return value === null ? [] : detailFacts(row);
  const until = value === null || row.until === undefined ? undefined : Date.parse(row.until);
  return [{ ...grant, value, until, basis: encodeListBasis(row) }];
}

/** Covers the time between a row's own start and the first list that has the row. */
function backdatedFacts(row: RowBackdated): FactDraft[] {
  const grant = toGrantFact(row);
  const until = Math.min(Date.parse(row.asOf), Date.parse(row.until ?? row.asOf));
  return grant ? [{ ...grant, value: HELD, until }] : detailFacts(row);
}

function detailFacts(row: ListRow): FactDraft[] {
  const { space, spaceType, licence } = row;
  if (space !== undefined && spaceType !== undefined)
    return [{ entity: spaceRef(space), attribute: 'type', value: spaceType }];
  const entity = subjectOf(row);
  if (!entity) return [];
  return [
    licence === undefined
      ? { entity, attribute: 'mention' }
      : { entity, attribute: 'licence', value: licence },
  ];
}

/** The user, space or group that a row's details are about. */
function subjectOf({ user, space, group }: ListRow): EntityRef | undefined {
  if (user !== undefined) return userRef(user);
  if (space !== undefined) return spaceRef(space);
  return group === undefined ? undefined : groupRef(group);
}

function describeListing(row: ListRow, groups: GroupPhrases): string {
  return `${describeRow(row, groups)} was listed`;
}

function describeHeldRemoval(row: ListRow, groups: GroupPhrases): string {
  const what =
    row.role === undefined
      ? describeRow(row, groups)
      : `the role ${row.role}${groups.holder('from', row)}`;
  return `the removal of ${what} was held back`;
}

function describeRow({ role, group, licence, spaceType }: ListRow, groups: GroupPhrases): string {
  if (role !== undefined)
    return group === undefined ? 'their role' : `the role of ${groups.the(group)}`;
  if (group !== undefined) return `a membership of ${groups.the(group)}`;
  if (licence !== undefined) return `the licence ${licence}`;
  return spaceType === undefined ? 'the account' : `the space's type ${spaceType}`;
}
