import {
  type Answer,
  formatActionPhrase,
  formatSpaceOrResource as place,
  type PairDecisionFields,
  type ShareItem,
  type VerdictFields,
} from '@whocould/queries';
import type { Layout, OutputRow, TableSpec } from './layout';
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

/** One row per item for an instant, or one row per interval for a period. */
function decisionTable<Page extends { at?: string; items: (PairDecisionFields & object)[] }>(
  columns: string,
  cells: (item: Page['items'][number], interval: VerdictFields) => OutputRow,
  time: (text: string | null) => string | null,
): TableSpec<Page> {
  return {
    columns: ({ at }) => `${columns}${at ? '' : ' from to'}`.split(' '),
    rows: ({ items }) =>
      items.flatMap(
        (item) =>
          item.intervals?.map((each) => ({
            ...cells(item, each),
            from: time(each.from),
            to: time(each.to),
          })) ?? [cells(item, item)],
      ),
  };
}

function decisionCsv<Page extends { at?: string; items: (PairDecisionFields & object)[] }>(
  columns: string,
): TableSpec<Page> {
  return decisionTable(
    `${columns} decision missing`,
    (item, { decision, missing }) => ({ ...item, intervals: null, decision, missing }),
    (time) => time,
  );
}

const MEMBERS_CSV = decisionCsv<Answer<'who'>>(USER_COLUMNS);

/** Shares come after the members, as rows with the decision `share`, unless `resource` already counts them. */
const WHO_CSV: TableSpec<Answer<'who'>> = {
  columns: (page) => [
    ...MEMBERS_CSV.columns(page),
    ...(uncountedShares(page).length > 0 ? ['group', 'resource', 'resourceName', 'roles'] : []),
  ],
  rows: (page) => [
    ...MEMBERS_CSV.rows(page),
    ...(page.next ? [] : uncountedShares(page)).map((share) => ({
      ...share,
      userName: share.name,
      decision: 'share',
    })),
  ],
};

function uncountedShares({ resource, shares }: Answer<'who'>): ShareItem[] {
  return resource === undefined ? shares : [];
}

function shareLines(page: Answer<'who'>): string[] {
  const lines = uncountedShares(page).map(
    ({ resource, resourceName, name, user, group, roles, from, to }) => {
      const holder = `${group === null ? '' : 'the group '}${name ?? user ?? group ?? ''}`;
      return `  ${resourceName ?? resource}: ${holder} as ${roles.join(', ')}, ${formatTimeRange({ from, to })}`;
    },
  );
  return lines.length === 0
    ? []
    : [
        '',
        'Shares give access to one resource without membership. Ask about one with --resource:',
        ...lines,
      ];
}

export const WHO_LAYOUT: Layout<Answer<'who'>> = {
  opening: (page) => [
    `Who could ${formatActionPhrase(page)} in ${place(page)} ${formatTimeRange(page)}`,
  ],
  table: decisionTable(
    'user name email decision',
    ({ user, userName, userEmail }, interval) => ({
      user,
      name: userName,
      email: userEmail,
      decision: formatVerdict(interval),
    }),
    formatShortTime,
  ),
  closing: (page, rows) => [
    formatTotal(rows, page.at ? 'user' : 'interval', page),
    ...shareLines(page),
    ...noteLines(page),
  ],
  csv: WHO_CSV,
};

export const WHERE_LAYOUT: Layout<Answer<'where'>> = {
  opening: (page) => [
    `Where ${formatUser(page)} could ${formatActionPhrase(page)} ${formatTimeRange(page)}`,
  ],
  table: decisionTable(
    'space name decision',
    (item, interval) => ({
      space: item.space,
      name: item.resource === undefined ? item.spaceName : `${place(item)}, by a share`,
      decision: formatVerdict(interval),
    }),
    formatShortTime,
  ),
  closing: (page, rows) => [
    formatTotal(rows, page.at ? 'space' : 'interval', page),
    ...noteLines(page),
  ],
  csv: decisionCsv(SPACE_COLUMNS),
};
