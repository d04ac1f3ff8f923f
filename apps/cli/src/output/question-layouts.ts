import { counted, distinct } from '@whocould/domain';
import { eventParser } from '@whocould/ledger';
import { type Answer, phraseOf, placeOf as place } from '@whocould/queries';
import { ACCESS, DIFF, FEED_PAGE } from './change-layouts';
import { type Layout, type Row, sheet } from './layout';
import { brief, noteOf, person, SPACE, tally, timeOf, USER, verdict } from './phrases';
import { WHERE, WHO } from './reach-layouts';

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
  | 'imports'
  | 'findings';

const CHECK = `${USER} ${SPACE} action at decision missing note position resource resourceOnRecord beforeRecord beforeBaseline`;

function checkRow({ caveats, ...check }: Answer<'check'>): Row {
  return { ...check, caveats: distinct(caveats.map(({ kind }) => kind)) };
}

function importRow({ first, last, ...item }: Answer<'imports'>['items'][number]): Row {
  const { time, asOf, accepted, retracted } = item;
  const positions = first === null ? '' : `${first}-${last ?? ''}`;
  return {
    ...item,
    time: brief(time),
    'as-of': brief(asOf),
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
}: Answer<'events'>['items'][number]): Row {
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

export const LAYOUTS: { [Name in LaidOut]: Layout<Answer<Name>> } = {
  check: {
    opening: (page) => [
      verdict(page),
      `Whether ${person(page)} could ${phraseOf(page)} in ${place(page)} ${timeOf(page)}, as known at position ${page.position}.`,
      ...noteOf(page),
    ],
    csv: sheet(`${CHECK} caveats`, (page) => [checkRow(page)]),
  },
  why: {
    opening: ({ summary }) => summary,
    csv: sheet(`${CHECK} summary caveats`, (page) => [
      { ...checkRow(page), summary: page.summary.join(' ') },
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
  who: WHO,
  where: WHERE,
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
  diff: DIFF,
  changes: FEED_PAGE,
  access: ACCESS,
  events: {
    opening: (page) => [`Events that took effect ${timeOf(page)}`],
    table: sheet('position time type actor status data', ({ items }) => items.map(eventRow)),
    closing: (page, rows) => [tally(rows, 'event', page)],
    csv: sheet('position recordedAt time type actor source id data retractedBy', ({ items }) =>
      items.map(eventRow),
    ),
  },
  imports: {
    opening: () => ['Imports, oldest first'],
    table: sheet(
      'id time sender files list as-of stored duplicates positions status',
      ({ items }) => items.map(importRow),
    ),
    closing: (_, rows) => [
      `${counted(rows, 'import')}. Take one back with \`whocould retract --import ID\`.`,
    ],
    csv: sheet(
      'id time sender files list asOf accepted duplicates first last retracted',
      ({ items }) => items,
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
