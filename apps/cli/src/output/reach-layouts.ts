import {
  type Answer,
  phraseOf,
  placeOf as place,
  type ReachFields,
  type ShareItem,
  type VerdictFields,
} from '@whocould/queries';
import type { Layout, Row, Sheet } from './layout';
import { brief, noteOf, person, SPACE, tally, timeOf, USER, verdict } from './phrases';

/** For a period, one row for each interval. */
function reachSheet<Page extends { at?: string; items: (ReachFields & object)[] }>(
  columns: string,
  cells: (item: Page['items'][number], interval: VerdictFields) => Row,
  time: (text: string | null) => string | null,
): Sheet<Page> {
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

function reachCsv<Page extends { at?: string; items: (ReachFields & object)[] }>(
  columns: string,
): Sheet<Page> {
  return reachSheet(
    `${columns} decision missing`,
    (item, { decision, missing }) => ({ ...item, intervals: null, decision, missing }),
    (time) => time,
  );
}

const MEMBERS_CSV = reachCsv<Answer<'who'>>(USER);

/** Shares follow the members, as rows whose decision is `share`. With `resource`, they have been counted in. */
const WHO_CSV: Sheet<Answer<'who'>> = {
  columns: (page) => [
    ...MEMBERS_CSV.columns(page),
    ...(sharesBeside(page).length > 0 ? ['group', 'resource', 'resourceName', 'roles'] : []),
  ],
  rows: (page) => [
    ...MEMBERS_CSV.rows(page),
    ...(page.next ? [] : sharesBeside(page)).map((share) => ({
      ...share,
      userName: share.name,
      decision: 'share',
    })),
  ],
};

function sharesBeside({ resource, shares }: Answer<'who'>): ShareItem[] {
  return resource === undefined ? shares : [];
}

function shareLines(page: Answer<'who'>): string[] {
  const lines = sharesBeside(page).map(
    ({ resource, resourceName, name, user, group, roles, from, to }) => {
      const holder = `${group === null ? '' : 'the group '}${name ?? user ?? group ?? ''}`;
      return `  ${resourceName ?? resource}: ${holder} as ${roles.join(', ')}, ${timeOf({ from, to })}`;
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

export const WHO: Layout<Answer<'who'>> = {
  opening: (page) => [`Who could ${phraseOf(page)} in ${place(page)} ${timeOf(page)}`],
  table: reachSheet(
    'user name email decision',
    ({ user, userName, userEmail }, interval) => ({
      user,
      name: userName,
      email: userEmail,
      decision: verdict(interval),
    }),
    brief,
  ),
  closing: (page, rows) => [
    tally(rows, page.at ? 'user' : 'interval', page),
    ...shareLines(page),
    ...noteOf(page),
  ],
  csv: WHO_CSV,
};

export const WHERE: Layout<Answer<'where'>> = {
  opening: (page) => [`Where ${person(page)} could ${phraseOf(page)} ${timeOf(page)}`],
  table: reachSheet(
    'space name decision',
    ({ space, spaceName }, interval) => ({ space, name: spaceName, decision: verdict(interval) }),
    brief,
  ),
  closing: (page, rows) => [tally(rows, page.at ? 'space' : 'interval', page), ...noteOf(page)],
  csv: reachCsv(SPACE),
};
