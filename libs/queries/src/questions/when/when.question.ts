import { ALL_TIME, MIN_TIME, type Period, type Span, type Verdict } from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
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
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { resolveScope } from '../../snapshot/resources';
import { WHEN_RESPONSE, type WhenResponse } from './when.response';

export const WHEN_QUESTION = defineQuestion({
  summary: 'When could this user do this in this space?',
  required: ['user', 'action'],
  optional: ['space', 'resource', ...PERIOD_PARAMETERS],
  response: WHEN_RESPONSE,
  answer: withSnapshot(answerWhen),
});

async function answerWhen(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'user' | 'action'>,
): Promise<WhenResponse> {
  const { params, period = ALL_TIME, lastKey } = query;
  const lastAt = period.to - 1;
  const user = await snapshot.key('user', params.user);
  const scope = await resolveScope(snapshot, params, period);
  const pair = { user, space: scope.space };
  const action = actionFields(snapshot.action(params.action, lastAt));
  const rest = { from: lastKey?.[0] ?? period.from, to: period.to };
  const intervals = mergeIntervals(scope.access.scan(pair, rest), params.action, rest);
  const page = await takePage(
    query,
    snapshot.position,
    intervals,
    (each) => each,
    ({ to }) => [to],
  );
  const names = await snapshot.names([pair.user, pair.space]);
  return {
    items: page.items.map(intervalFields),
    next: page.next,
    position: snapshot.position,
    ...names.user(pair.user, lastAt),
    ...names.space(pair.space, lastAt),
    ...action,
    ...scope.fields,
    ...openPeriodFields(period),
    ...(period.from > MIN_TIME
      ? recordFields(snapshot.beginning, period.from)
      : wholeRecordFields(snapshot.beginning)),
    caveats: await findCaveats(snapshot, {
      ...pair,
      action: params.action,
      periods: [period],
      scope,
    }),
  };
}

/** Merges spans into intervals. A chunk's last interval is held back, as the next chunk may extend it. */
async function* mergeIntervals(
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
