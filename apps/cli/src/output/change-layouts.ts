import { counted, type Delta } from '@whocould/domain';
import {
  type Answer,
  type FeedChange,
  placeOf as place,
  type Retracted,
  type Simulation,
  type SpaceFields,
  type UserFields,
} from '@whocould/queries';
import { type Layout, type Row, sheet } from './layout';
import { brief, noteOf, person, SPACE, tally, USER } from './phrases';

const ACTIONS_SHOWN = 3;
const DELTA = 'gained lost uncertain';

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

export const CHANGES: Layout<{ items: readonly FeedChange[] }> = {
  opening: () => ['Changes, in the order in which the ledger learned of them'],
  table: sheet(`position user space from to ${DELTA}`, ({ items }) =>
    items.map((each) => ({ position: each.position, ...intervalCells(each), ...deltaCells(each) })),
  ),
  csv: sheet(`cursor position ${USER} ${SPACE} from to ${DELTA} correction causes`, ({ items }) =>
    items.map((each) => ({ ...each, causes: each.causes.map(({ position }) => String(position)) })),
  ),
};

const EFFECT = sheet<Pick<Simulation, 'items'>>(`user space from to ${DELTA}`, ({ items }) =>
  items.map((each) => ({ ...intervalCells(each), ...deltaCells(each) })),
);
const EFFECT_CSV = sheet<Pick<Simulation, 'items'>>(
  `${USER} ${SPACE} from to ${DELTA}`,
  ({ items }) => items,
);

export const SIMULATION: Layout<Simulation> = {
  opening: () => ['What would change. Nothing was stored'],
  table: EFFECT,
  closing: (page, rows) => [`${tally(rows, 'change', page)} ${IN_FULL}`, ...noteOf(page)],
  csv: EFFECT_CSV,
};

export const RETRACTED: Layout<Retracted> = {
  opening: ({ dryRun, retracted, import: id }) => [
    `${dryRun ? 'A dry run, which changed nothing. It would retract' : 'Retracted'} ${counted(retracted, 'event')}${id === null ? '' : ` of import ${id}`}.`,
  ],
  table: EFFECT,
  closing: (page, rows) => [
    rows === 0 ? 'Nobody gains or loses anything.' : `${counted(rows, 'change')}. ${IN_FULL}`,
    ...retractionNotes(page),
  ],
  csv: EFFECT_CSV,
  warnings: retractionNotes,
};

function retractionNotes({ notes, hasMore, dryRun, earlier, heldBack }: Retracted): string[] {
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

export const DIFF: Layout<Answer<'diff'>> = {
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
};

export const FEED_PAGE: Layout<Answer<'changes'>> = {
  ...CHANGES,
  closing: (page, rows) => [
    `${tally(rows, 'change', page)} ${IN_FULL}`,
    `Resume with --after ${page.cursor}`,
  ],
};

export const ACCESS: Layout<Answer<'access'>> = {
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
};
