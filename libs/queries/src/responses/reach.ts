import { either, formatEnd, formatTime, type ValidTime } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { periodOf, type Query } from '../parameters/query';
import { type AccessSource, byPair } from '../snapshot/access-source';
import type { Reading } from '../snapshot/reading';
import { verdictFields } from './fields';
import { addIntervals, intervalFields } from './intervals';
import { accessPlaceAt, type Page, placeOfPair, takePage } from './paging';
import type { ReachFields } from './shared-schemas';

type Listing = Query<'action'>;

interface Reach extends PairKey {
  readonly fields: ReachFields;
  /** The last instant of access, whose names the item carries. */
  readonly lastAt: ValidTime;
}

export function pageOfReaches(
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

export function timeFields({ at, period }: Listing): {
  at?: string;
  from?: string;
  to?: string | null;
} {
  return period
    ? { from: formatTime(period.from), to: formatEnd(period.to) }
    : { at: formatTime(at) };
}
