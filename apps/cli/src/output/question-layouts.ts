import { counted, type Delta, understand } from '@whocould/domain';
import {
  type Answer,
  caveatsOf,
  type Change,
  phraseOf,
  placeOf as place,
  type ShareItem,
  type Simulation,
  type ReachFields,
  type SpaceFields,
  type UserFields,
  type VerdictFields,
} from '@whocould/queries';
import { type Layout, type Row, type Sheet, sheet } from './layout';

export type LaidOut =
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
  | 'findings';

const ACTIONS_SHOWN = 3;
const [USER, SPACE, DELTA] = [
  'user userName userEmail',
  'space spaceName',
  'gained lost uncertain',
];
const CHECK = `${USER} ${SPACE} action at decision missing note position resource beforeRecord`;

const person = ({ user, userName }: UserFields): string => userName ?? user;
const brief = (time: string | null | undefined): string => time?.replace('.000Z', 'Z') ?? '';

function noteOf(page: { note?: string | null } & Parameters<typeof caveatsOf>[0]): string[] {
  return [...caveatsOf(page), ...(page.note ? [`Note: ${page.note}`] : [])];
}

function verdict({ decision, missing }: VerdictFields): string {
  return missing ? `${decision} (missing: ${missing.join(', ')})` : decision;
}

function timeOf({
  at,
  from,
  to,
}: {
  at?: string;
  from?: string | null;
  to?: string | null;
}): string {
  if (at) return `at ${brief(at)}`;
  return (
    [from && `from ${brief(from)}`, to && `until ${brief(to)}`].filter(Boolean).join(' ') ||
    'at any time'
  );
}

function tally(count: number, noun: string, { position }: { position: number }): string {
  return `${counted(count, noun)}, as known at position ${position}.`;
}

function some(actions: string[]): string[] {
  return actions.length > ACTIONS_SHOWN ? [counted(actions.length, 'action')] : actions;
}

function intervalCells(item: UserFields & SpaceFields & { from: string; to: string | null }): Row {
  return {
    user: person(item),
    space: place(item),
    from: brief(item.from),
    to: brief(item.to) || 'open',
  };
}

function deltaCells({ gained, lost, uncertain }: Delta): Row {
  return { gained: some(gained), lost: some(lost), uncertain: some(uncertain) };
}

const IN_FULL = 'With --format csv or json, every action is listed.';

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

function eventRow({ position, recordedAt, event }: Answer<'events'>['items'][number]): Row {
  const { time, type, actor, source, id } = understand(event);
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
  };
}

export const CHANGES: Layout<{ items: readonly Change[] }> = {
  opening: () => ['Changes, in the order in which the ledger learned of them'],
  table: sheet(`position user space from to ${DELTA}`, ({ items }) =>
    items.map((each) => ({ position: each.position, ...intervalCells(each), ...deltaCells(each) })),
  ),
  csv: sheet(`cursor position ${USER} ${SPACE} from to ${DELTA} correction causes`, ({ items }) =>
    items.map((each) => ({ ...each, causes: each.causes.map(({ position }) => String(position)) })),
  ),
};

export const SIMULATION: Layout<Simulation> = {
  opening: () => ['What would change. Nothing was stored'],
  table: sheet(`user space from to ${DELTA}`, ({ items }) =>
    items.map((each) => ({ ...intervalCells(each), ...deltaCells(each) })),
  ),
  closing: (page, rows) => [`${tally(rows, 'change', page)} ${IN_FULL}`],
  csv: sheet(`${USER} ${SPACE} from to ${DELTA}`, ({ items }) => items),
};

export const LAYOUTS: { [Name in LaidOut]: Layout<Answer<Name>> } = {
  check: {
    opening: (page) => [
      verdict(page),
      `Whether ${person(page)} could ${phraseOf(page)} in ${place(page)} ${timeOf(page)}, as known at position ${page.position}.`,
      ...noteOf(page),
    ],
    csv: sheet(CHECK, (page) => [page]),
  },
  why: {
    opening: ({ summary }) => summary,
    csv: sheet(`${CHECK} summary`, (page) => [
      { ...(page as Answer<'check'>), summary: page.summary.join(' ') },
    ]),
  },
  what: {
    opening: (page) => [`What ${person(page)} could do in ${place(page)} ${timeOf(page)}`],
    table: sheet('action label decision note', ({ actions }) =>
      actions.map((each) => ({ ...each, decision: verdict(each) })),
    ),
    closing: (page, rows) => [tally(rows, 'action', page), ...noteOf(page)],
    csv: sheet('action label decision missing note', ({ actions }) => actions),
  },
  who: {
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
  },
  where: {
    opening: (page) => [`Where ${person(page)} could ${phraseOf(page)} ${timeOf(page)}`],
    table: reachSheet(
      'space name decision',
      ({ space, spaceName }, interval) => ({ space, name: spaceName, decision: verdict(interval) }),
      brief,
    ),
    closing: (page, rows) => [tally(rows, page.at ? 'space' : 'interval', page), ...noteOf(page)],
    csv: reachCsv(SPACE),
  },
  when: {
    opening: (page) => [
      `When ${person(page)} could ${phraseOf(page)} in ${place(page)}, ${timeOf(page)}`,
    ],
    table: sheet('from to decision', ({ items }) =>
      items.map((each) => ({
        from: brief(each.from),
        to: brief(each.to) || 'open',
        decision: verdict(each),
      })),
    ),
    closing: (page, rows) => [tally(rows, 'interval', page), ...noteOf(page)],
    csv: sheet('from to decision missing', ({ items }) => items),
  },
  diff: {
    opening: ({ from, to }) => [`What differs between ${brief(from)} and ${brief(to)}`],
    table: sheet(`user name space ${DELTA}`, ({ items }) =>
      items.map((each) => ({
        user: each.user,
        name: each.userName,
        space: place(each),
        ...deltaCells(each),
      })),
    ),
    closing: (page, rows) => [`${tally(rows, 'difference', page)} ${IN_FULL}`, ...noteOf(page)],
    csv: sheet(`${USER} ${SPACE} ${DELTA}`, ({ items }) => items),
  },
  changes: {
    ...CHANGES,
    closing: (page, rows) => [
      `${tally(rows, 'change', page)} ${IN_FULL}`,
      `Resume with --after ${page.cursor}`,
    ],
  },
  access: {
    opening: ({ at }) => [`Access in force at ${brief(at)} or later`],
    table: sheet('user space from to allow unknown', ({ items }) =>
      items.map((each) => ({
        ...intervalCells(each),
        allow: some(each.allow),
        unknown: some(each.unknown),
      })),
    ),
    closing: (page, rows) => [
      `${tally(rows, 'interval', page)} ${IN_FULL}`,
      `Follow with watch --after ${page.cursor}`,
    ],
    csv: sheet(`${USER} ${SPACE} from to allow unknown`, ({ items }) => items),
  },
  events: {
    opening: (page) => [`Events that took effect ${timeOf(page)}`],
    table: sheet('position time type actor data', ({ items }) => items.map(eventRow)),
    closing: (page, rows) => [tally(rows, 'event', page)],
    csv: sheet('position recordedAt time type actor source id data', ({ items }) =>
      items.map(eventRow),
    ),
  },
  findings: {
    opening: ({ at }) => [`What weakens the answers, at ${brief(at)}`],
    table: sheet('kind message', ({ items }) =>
      items.map(({ kind, message }) => ({ kind, message })),
    ),
    closing: (page, rows) => [tally(rows, 'finding', page)],
    csv: sheet('kind message user space subject time positions', ({ items }) =>
      items.map((each) => ({ ...each, positions: each.positions?.map(String) })),
    ),
  },
};
