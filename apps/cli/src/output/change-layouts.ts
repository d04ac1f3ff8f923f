import { formatCount, type ActionDelta } from '@whocould/domain';
import {
  type Answer,
  type FeedChange,
  formatSpaceOrResource as place,
  type RetractionResponse,
  type SimulationResponse,
  type SpaceFields,
  type UserFields,
} from '@whocould/queries';
import { type Layout, type OutputRow, defineTable } from './layout';
import {
  formatShortTime,
  noteLines,
  formatUser,
  SPACE_COLUMNS,
  formatTotal,
  USER_COLUMNS,
} from './formatters';

const MAX_ACTIONS_SHOWN = 3;
const DELTA_COLUMNS = 'gained lost uncertain';

function abbreviateActions(actions: string[]): string[] {
  return actions.length > MAX_ACTIONS_SHOWN ? [formatCount(actions.length, 'action')] : actions;
}

function intervalCells(
  item: UserFields & SpaceFields & { from: string; to: string | null },
): OutputRow {
  return {
    user: formatUser(item),
    space: place(item),
    from: formatShortTime(item.from),
    to: formatShortTime(item.to) || 'open',
  };
}

function deltaCells({ gained, lost, uncertain }: ActionDelta): OutputRow {
  return {
    gained: abbreviateActions(gained),
    lost: abbreviateActions(lost),
    uncertain: abbreviateActions(uncertain),
  };
}

const FULL_LIST_HINT = 'With --format csv or json, every action is listed.';

export const CHANGES_LAYOUT: Layout<{ items: readonly FeedChange[] }> = {
  opening: () => ['Changes, in the order in which the ledger learned of them'],
  table: defineTable(`position user space from to ${DELTA_COLUMNS} summary`, ({ items }) =>
    items.map((each) => ({
      position: each.position,
      ...intervalCells(each),
      ...deltaCells(each),
      summary: each.summary,
    })),
  ),
  csv: defineTable(
    `cursor position ${USER_COLUMNS} ${SPACE_COLUMNS} from to ${DELTA_COLUMNS} correction causes rolesBefore rolesAfter summary`,
    ({ items }) =>
      items.map((each) => ({
        ...each,
        causes: each.causes.map(({ position }) => String(position)),
      })),
  ),
};

const EFFECT_TABLE = defineTable<Pick<SimulationResponse, 'items'>>(
  `user space from to ${DELTA_COLUMNS}`,
  ({ items }) => items.map((each) => ({ ...intervalCells(each), ...deltaCells(each) })),
);
const EFFECT_CSV = defineTable<Pick<SimulationResponse, 'items'>>(
  `${USER_COLUMNS} ${SPACE_COLUMNS} from to ${DELTA_COLUMNS}`,
  ({ items }) => items,
);

export const SIMULATION_LAYOUT: Layout<SimulationResponse> = {
  opening: () => ['What would change. Nothing was stored'],
  table: EFFECT_TABLE,
  closing: (page, rows) => [
    `${formatTotal(rows, 'change', page)} ${FULL_LIST_HINT}`,
    ...noteLines(page),
  ],
  csv: EFFECT_CSV,
};

export const RETRACTION_LAYOUT: Layout<RetractionResponse> = {
  opening: ({ dryRun, retracted, import: id }) => [
    `${dryRun ? 'A dry run, which changed nothing. It would retract' : 'Retracted'} ${formatCount(retracted, 'event')}${id === null ? '' : ` of import ${id}`}.`,
  ],
  table: EFFECT_TABLE,
  closing: (page, rows) => [
    rows === 0
      ? 'Nobody gains or loses anything.'
      : `${formatCount(rows, 'change')}. ${FULL_LIST_HINT}`,
    ...retractionNotes(page),
  ],
  csv: EFFECT_CSV,
  warnings: retractionNotes,
};

function retractionNotes({
  notes,
  hasMore,
  dryRun,
  earlier,
  heldBack,
}: RetractionResponse): string[] {
  const rest = dryRun
    ? 'Raise --limit to see more.'
    : `\`whocould report late-corrections --earlier ${earlier}\` with a period lists them all.`;
  return [
    ...(hasMore ? [`These are only the first changes. ${rest}`] : []),
    ...notes,
    ...(heldBack > 0
      ? ['To confirm them, import that date of the list again with --confirm-removals.']
      : []),
  ];
}

export const DIFF_LAYOUT: Layout<Answer<'diff'>> = {
  opening: ({ from, to }) => [
    `What differs between ${formatShortTime(from)} and ${formatShortTime(to)}`,
  ],
  table: defineTable(`user name space ${DELTA_COLUMNS}`, ({ items }) =>
    items.map((each) => ({
      user: each.user,
      name: each.userName,
      space: place(each),
      ...deltaCells(each),
    })),
  ),
  closing: (page, rows) => [
    `${formatTotal(rows, 'difference', page)} ${FULL_LIST_HINT}`,
    ...noteLines(page),
  ],
  csv: defineTable(`${USER_COLUMNS} ${SPACE_COLUMNS} ${DELTA_COLUMNS}`, ({ items }) => items),
};

export const FEED_PAGE_LAYOUT: Layout<Answer<'changes'>> = {
  ...CHANGES_LAYOUT,
  closing: (page, rows) => [
    `${formatTotal(rows, 'change', page)} ${FULL_LIST_HINT}`,
    `Resume with --after ${page.cursor}`,
  ],
};

export const ACCESS_LAYOUT: Layout<Answer<'access'>> = {
  opening: ({ at }) => [`Access in force at ${formatShortTime(at)} or later`],
  table: defineTable('user space from to allow unknown', ({ items }) =>
    items.map((each) => ({
      ...intervalCells(each),
      allow: abbreviateActions(each.allow),
      unknown: abbreviateActions(each.unknown),
    })),
  ),
  closing: (page, rows) => [
    `${formatTotal(rows, 'interval', page)} ${FULL_LIST_HINT}`,
    `Follow with watch --after ${page.cursor}`,
  ],
  csv: defineTable(`${USER_COLUMNS} ${SPACE_COLUMNS} from to allow unknown`, ({ items }) => items),
};
