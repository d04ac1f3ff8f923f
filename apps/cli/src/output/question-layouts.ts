import { formatCount, distinct } from '@whocould/domain';
import { eventParser } from '@whocould/ledger';
import {
  type Answer,
  formatActionPhrase,
  formatSpaceOrResource as place,
  describeUsageCoverage,
} from '@whocould/queries';
import { ACCESS_LAYOUT, DIFF_LAYOUT, FEED_PAGE_LAYOUT } from './change-layouts';
import { type Layout, type OutputRow, defineTable } from './layout';
import {
  formatShortTime,
  noteLines,
  formatUser,
  SPACE_COLUMNS,
  formatTotal,
  formatTimeRange,
  USER_COLUMNS,
  formatVerdict,
} from './formatters';
import { WHERE_LAYOUT, WHO_LAYOUT } from './who-where-layouts';

export type PrintableQuestion =
  | 'check'
  | 'why'
  | 'what'
  | 'who'
  | 'where'
  | 'when'
  | 'diff'
  | 'changes'
  | 'access'
  | 'events'
  | 'usage'
  | 'imports'
  | 'findings';

const CHECK_COLUMNS = `${USER_COLUMNS} ${SPACE_COLUMNS} action at decision missing note position resource resourceOnRecord beforeRecord beforeBaseline`;

function checkRow({ caveats, ...check }: Answer<'check'>): OutputRow {
  return { ...check, locations: null, caveats: distinct(caveats.map(({ kind }) => kind)) };
}

function importRow({ first, last, ...item }: Answer<'imports'>['items'][number]): OutputRow {
  const { time, asOf, accepted, retracted } = item;
  const positions = first === null ? '' : `${first}-${last ?? ''}`;
  return {
    ...item,
    time: formatShortTime(time),
    'as-of': formatShortTime(asOf),
    stored: accepted,
    positions,
    status: retracted ? 'retracted' : '',
  };
}

function eventRow({
  position,
  recordedAt,
  retractedBy,
  event,
}: Answer<'events'>['items'][number]): OutputRow {
  const { time, type, actor, source, id } = eventParser.parse(event);
  const { data } = event as { data?: unknown };
  return {
    position,
    recordedAt,
    time: new Date(time).toISOString(),
    type,
    actor,
    source,
    id,
    data: JSON.stringify(data),
    retractedBy,
    status: retractedBy === null ? '' : `retracted by ${retractedBy}`,
  };
}

export const QUESTION_LAYOUTS: { [Name in PrintableQuestion]: Layout<Answer<Name>> } = {
  check: {
    opening: (page) => [
      formatVerdict(page),
      `Whether ${formatUser(page)} could ${formatActionPhrase(page)} in ${place(page)} ${formatTimeRange(page)}, as known at position ${page.position}.`,
      ...noteLines(page),
    ],
    csv: defineTable(`${CHECK_COLUMNS} caveats`, (page) => [checkRow(page)]),
  },
  why: {
    opening: ({ summary }) => summary,
    csv: defineTable(`${CHECK_COLUMNS} summary caveats`, (page) => [
      { ...checkRow(page), summary: page.summary.join(' ') },
    ]),
  },
  what: {
    opening: (page) => [
      `What ${formatUser(page)} could do in ${place(page)} ${formatTimeRange(page)}`,
    ],
    table: defineTable('action label decision note', ({ actions }) =>
      actions.map((each) => ({ ...each, decision: formatVerdict(each) })),
    ),
    closing: (page, rows) => [formatTotal(rows, 'action', page), ...noteLines(page)],
    csv: defineTable('action label decision missing note', ({ actions }) => actions),
  },
  who: WHO_LAYOUT,
  where: WHERE_LAYOUT,
  when: {
    opening: (page) => [
      `When ${formatUser(page)} could ${formatActionPhrase(page)} in ${place(page)}, ${formatTimeRange(page)}`,
    ],
    table: defineTable('from to decision', ({ items }) =>
      items.map((each) => ({
        from: formatShortTime(each.from),
        to: formatShortTime(each.to) || 'open',
        decision: formatVerdict(each),
      })),
    ),
    closing: (page, rows) => [formatTotal(rows, 'interval', page), ...noteLines(page)],
    csv: defineTable('from to decision missing', ({ items }) => items),
  },
  diff: DIFF_LAYOUT,
  changes: FEED_PAGE_LAYOUT,
  access: ACCESS_LAYOUT,
  events: {
    opening: (page) => [`Events that took effect ${formatTimeRange(page)}`],
    table: defineTable('position time type actor status data', ({ items }) => items.map(eventRow)),
    closing: (page, rows) => [formatTotal(rows, 'event', page)],
    csv: defineTable(
      'position recordedAt time type actor source id data retractedBy',
      ({ items }) => items.map(eventRow),
    ),
  },
  usage: {
    opening: (page) => [`What people did, ${formatTimeRange(page)}`],
    table: defineTable('time user action space resource', ({ items }) =>
      items.map((each) => ({
        time: formatShortTime(each.time),
        user: formatUser(each),
        action: each.action,
        space: each.spaceName ?? each.space,
        resource: each.resourceName ?? each.resource,
      })),
    ),
    closing: (page, rows) => [
      `${formatTotal(rows, 'act', page)} Each is listed at most once a day.`,
      ...distinct([
        describeUsageCoverage(page.usageCoverage),
        ...page.caveats.map(({ message }) => message),
      ]),
    ],
    csv: defineTable(
      `time ${USER_COLUMNS} action ${SPACE_COLUMNS} resource resourceName event`,
      ({ items }) => items,
    ),
  },
  imports: {
    opening: () => ['Imports, oldest first'],
    table: defineTable(
      'id time sender files list as-of stored duplicates positions status',
      ({ items }) => items.map(importRow),
    ),
    closing: (_, rows) => [
      `${formatCount(rows, 'import')}. Take one back with \`whocould retract --import ID\`.`,
    ],
    csv: defineTable(
      'id time sender files list asOf accepted duplicates first last retracted',
      ({ items }) => items,
    ),
  },
  findings: {
    opening: ({ at }) => [`What weakens the answers, at ${formatShortTime(at)}`],
    table: defineTable('kind message', ({ items }) =>
      items.map(({ kind, message }) => ({ kind, message })),
    ),
    closing: (page, rows) => [formatTotal(rows, 'finding', page), ...page.notes],
    warnings: ({ notes }) => notes,
    csv: defineTable('kind message user space subject time positions', ({ items }) =>
      items.map((each) => ({ ...each, positions: each.positions?.map(String) })),
    ),
  },
};
