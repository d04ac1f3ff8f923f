import { either, formatEnd, formatTime, type ValidTime } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { Answer, ReachFields } from '../answers';
import { periodOf, type Query } from '../asking/query';
import { caveatsOn } from '../caveats/caveats';
import { type AccessSource, byPair } from '../reading/access-source';
import type { Reading } from '../reading/reading';
import { actionFields, recordFields, verdictFields } from './fields';
import { addIntervals, intervalFields } from './intervals';
import { type Page, accessPlaceAt, placeOfPair, takePage } from './paging';
import { scopeOf, sharesIn } from './resources';

type Listing = Query<'who'> | Query<'where'>;

interface Reach extends PairKey {
  readonly fields: ReachFields;
  /** The last instant of access, whose names the item carries. */
  readonly lastAt: ValidTime;
}

export async function who(reading: Reading, query: Query<'who'>): Promise<Answer<'who'>> {
  const period = periodOf(query);
  const last = period.to - 1;
  const space = await reading.key('space', query.given.space);
  const action = actionFields(reading.action(query.given.action, last));
  const scope = await scopeOf(reading, space, query.given, period);
  const { items, next } = await reaches(reading, scope.access, query, { space });
  const users = items.map(({ user }) => user);
  const names = await reading.names([space, ...users]);
  return {
    items: items.map(({ user, lastAt, fields }) => Object.assign(names.user(user, lastAt), fields)),
    next,
    position: reading.position,
    shares: await sharesIn(reading, space, period),
    ...names.space(space, last),
    ...scope.fields,
    ...action,
    ...echo(query),
    ...recordFields(reading.beginning, period.from),
    caveats: await caveatsOn(reading, {
      space,
      users,
      action: action.action,
      periods: [period],
      scope,
    }),
  };
}

export async function where(reading: Reading, query: Query<'where'>): Promise<Answer<'where'>> {
  const period = periodOf(query);
  const last = period.to - 1;
  const user = await reading.key('user', query.given.user);
  const action = actionFields(reading.action(query.given.action, last));
  const { items, next } = await reaches(reading, reading.access, query, { user });
  const spaces = items.map(({ space }) => space);
  const names = await reading.names([user, ...spaces]);
  return {
    items: items.map(({ space, lastAt, fields }) =>
      Object.assign(names.space(space, lastAt), fields),
    ),
    next,
    position: reading.position,
    ...names.user(user, last),
    ...action,
    ...echo(query),
    ...recordFields(reading.beginning, period.from),
    caveats: await caveatsOn(reading, { user, spaces, action: action.action, periods: [period] }),
  };
}

function reaches(
  reading: Reading,
  access: AccessSource,
  query: Listing,
  filter: Partial<PairKey>,
): Promise<Page<Reach>> {
  const period = periodOf(query);
  const pairs = byPair(access.scan(filter, period, accessPlaceAt(query.place)));
  return takePage(
    query,
    reading.position,
    pairs,
    ({ user, space, spans }): Reach | undefined => {
      const intervals = addIntervals([], spans, query.given.action, period);
      const last = intervals.at(-1);
      if (!last) return undefined;
      const fields: ReachFields = verdictFields(intervals.map(({ value }) => value).reduce(either));
      if (query.period) fields.intervals = intervals.map(intervalFields);
      return { user, space, fields, lastAt: last.to - 1 };
    },
    placeOfPair,
  );
}

function echo({ at, period }: Listing): Pick<Answer<'who'>, 'at' | 'from' | 'to'> {
  return period
    ? { from: formatTime(period.from), to: formatEnd(period.to) }
    : { at: formatTime(at) };
}
