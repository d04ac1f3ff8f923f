import { ALL_TIME, BEGINNING, type Period, type Span, type Verdict } from '@whocould/domain';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import {
  actionFields,
  openPeriodFields,
  recordFields,
  wholeRecordFields,
} from '../../responses/fields';
import { addIntervals, intervalFields } from '../../responses/intervals';
import { takePage } from '../../responses/paging';
import type { AccessSpan } from '../../snapshot/access-source';
import type { Reading } from '../../snapshot/reading';
import { scopeOf } from '../../snapshot/resources';
import { WHEN_RESPONSE, type WhenResponse } from './when.response';

export const WHEN_QUESTION = defineQuestion({
  summary: 'When could this user do this in this space?',
  required: ['user', 'space', 'action'],
  optional: ['resource', ...PERIOD_PARAMETERS],
  response: WHEN_RESPONSE,
  answer: inSnapshot(when),
});

async function when(
  reading: Reading,
  query: Query<'user' | 'space' | 'action'>,
): Promise<WhenResponse> {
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
