import { formatList, formatWallClock } from '@whocould/domain';
import type { ReportCell } from '@whocould/reports';
import { describePerson, describePlace } from '../items/access-fields';
import type { Permissions } from '../items/describe-permissions';
import type { AccessFields, ItemFields } from '../review.responses';

export interface CellContext {
  readonly zone: string | undefined;
  readonly permissions: Readonly<Record<string, Permissions>>;
}

export type Column<Row = ItemFields> = readonly [
  heading: string,
  cell: (row: Row, context: CellContext) => ReportCell,
];

/** The columns that are read when a workbook comes back. */
export const READ_COLUMNS = {
  item: 'Item',
  decision: 'Decision',
  reason: 'Reason',
  user: 'User id',
  space: 'Space id',
} as const;

const MISSING_WORDS: Record<string, string> = {
  licence: 'no known licence',
  'space-type': 'unknown type of space',
  policy: 'unknown role',
};

const PAST_TENSE = { keep: 'kept', revoke: 'revoked' } as const;

function timeColumn(
  heading: string,
  field: 'since' | 'lastUsed' | 'decidedAt' | 'removalSince',
): Column {
  return [heading, (item, { zone }) => item[field] && formatWallClock(item[field], zone)];
}

function describeChange({ change, lastRoles, lastDecision }: ItemFields): string {
  if (change === null) return 'No earlier review';
  if (change === 'new') return 'New';
  const then = lastDecision ? PAST_TENSE[lastDecision] : 'left undecided';
  return change === 'same'
    ? `Unchanged, and ${then} then`
    : `Was ${formatList(lastRoles, 'and')}, and ${then} then`;
}

function describeFlags({ privileged, disabled, missing }: ItemFields): string[] {
  return [
    ...(privileged ? ['privileged'] : []),
    ...(disabled ? ['account disabled'] : []),
    ...missing.map((reason) => MISSING_WORDS[reason] ?? reason),
  ];
}

export const ITEM: Column = [READ_COLUMNS.item, ({ id }) => id];

export const ACCESS: readonly Column<AccessFields>[] = [
  ['Person', describePerson],
  ['Where', describePlace],
  ['Role and route', ({ routes }) => routes.map(({ text }) => text)],
];

export const CONTEXT: readonly Column[] = [
  ['Take note', describeFlags],
  ['What it permits', (item, { permissions }) => permissions[item.permissions]?.summary ?? null],
  timeColumn('Since', 'since'),
  timeColumn('Last used', 'lastUsed'),
  ['Since the last review', describeChange],
  ['Reviewer', ({ reviewer, reviewerName }) => reviewerName ?? reviewer ?? 'Nobody'],
];

export const IDS: readonly Column<AccessFields>[] = [
  ['Email', ({ userEmail }) => userEmail],
  [READ_COLUMNS.user, ({ user }) => user],
  [READ_COLUMNS.space, ({ space }) => space],
];

export const OUTCOME: readonly Column[] = [
  ['Outcome', ({ decision }) => (decision ? PAST_TENSE[decision] : 'undecided')],
  ['Reason given', ({ reason }) => reason],
  [
    'Decided by',
    ({ decidedBy, decidedByName, decidedInPlace }) =>
      decidedBy &&
      `${decidedByName ?? decidedBy}${decidedInPlace ? ", in the reviewer's place" : ''}`,
  ],
  timeColumn('Decided on', 'decidedAt'),
];

export const REMOVAL: readonly Column[] = [
  ['Removal', ({ removal }) => removal],
  timeColumn('Ended or returned on', 'removalSince'),
  ['Left to do', ({ steps }) => steps.join(' ')],
];

/** Whether revoked access was used, and whether that went on after the decision. */
export const LOOK_BACK: Column = [
  'Use on record',
  ({ decision, lastUsed, decidedAt }, { zone }) => {
    if (decision !== 'revoke') return null;
    if (lastUsed === null) return 'None';
    const when = lastUsed > (decidedAt ?? '') ? 'after' : 'before';
    return `Last on ${formatWallClock(lastUsed, zone)}, ${when} the decision`;
  },
];

export function headingsOf<Row>(columns: readonly Column<Row>[]): string[] {
  return columns.map(([heading]) => heading);
}

export function cellsOf<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  context: CellContext,
): ReportCell[][] {
  return rows.map((row) => columns.map(([, cell]) => cell(row, context)));
}
