import { ALL_TIME, BEGINNING, type Period, type Span, type Verdict } from '@whocould/domain';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { caveatsOn } from '../caveats/caveats';
import type { AccessSpan } from '../reading/access-source';
import type { Reading } from '../reading/reading';
import { actionFields, openPeriodFields, recordFields, wholeRecordFields } from './fields';
import { addIntervals, intervalFields } from './intervals';
import { takePage } from './paging';
import { scopeOf } from './resources';

export async function when(reading: Reading, query: Query<'when'>): Promise<Answer<'when'>> {
  const { given, period = ALL_TIME, place } = query;
  const lastAt = period.to - 1;
  const pair = await reading.pair(given);
  const action = actionFields(reading.action(given.action, lastAt));
  const rest = { from: place?.[0] ?? period.from, to: period.to };
  const scope = await scopeOf(reading, pair.space, given, period);
  const intervals = wholeIntervals(scope.access.scan(pair, rest), given.action, rest);
  const page = await takePage(
    query,
    reading.position,
    intervals,
    (each) => each,
    ({ to }) => [to],
  );
  const names = await reading.names([pair.user, pair.space]);
  return {
    items: page.items.map(intervalFields),
    next: page.next,
    position: reading.position,
    ...names.user(pair.user, lastAt),
    ...names.space(pair.space, lastAt),
    ...action,
    ...scope.fields,
    ...openPeriodFields(period),
    ...(period.from > BEGINNING
      ? recordFields(reading.beginning, period.from)
      : wholeRecordFields(reading.beginning)),
    caveats: await caveatsOn(reading, { ...pair, action: given.action, periods: [period], scope }),
  };
}

/** Holds back the last interval of each chunk, which the next may prolong. */
async function* wholeIntervals(
  scan: AsyncIterable<AccessSpan[]>,
  action: string,
  period: Period,
): AsyncGenerator<Span<Verdict>[]> {
  const intervals: Span<Verdict>[] = [];
  for await (const spans of scan) {
    addIntervals(intervals, spans, action, period);
    yield intervals.splice(0, intervals.length - 1);
  }
  yield intervals;
}
