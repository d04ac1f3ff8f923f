import {
  diffStandings,
  distinct,
  formatTime,
  instantPeriod,
  ensureDefined,
  valueAt,
} from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { isDate } from '../../parameters/parse-time';
import { recordFields } from '../../responses/fields';
import { toAccessScanStart, pairSortKey, takePage } from '../../responses/paging';
import { groupByPair } from '../../snapshot/access-source';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { DIFF_RESPONSE, type DiffResponse } from './diff.response';

export const DIFF_QUESTION = defineQuestion({
  summary: 'Who gained or lost which permissions between two instants?',
  required: [],
  optional: ['user', 'space', 'action', ...PERIOD_PARAMETERS],
  period: 'two-instants',
  response: DIFF_RESPONSE,
  answer: withSnapshot(answerDiff),
});

async function answerDiff(snapshot: ReadSnapshot, query: ParsedQuery): Promise<DiffResponse> {
  const { params, lastKey } = query;
  const period = ensureDefined(query.period, 'the period of a diff');
  // Step back 1 ms from a day's boundary: events at midnight belong to the day that starts then.
  const from = period.from - Number(params.on !== undefined);
  const to = period.to - Number(isDate(params.on ?? params.to ?? ''));
  const filter = await snapshot.filter(params);
  if (params.action !== undefined) snapshot.action(params.action, to);

  const { items, next } = await takePage(
    query,
    snapshot.position,
    groupByPair(snapshot.access.scan(filter, { from, to: to + 1 }, toAccessScanStart(lastKey))),
    ({ user, space, spans }) => {
      const delta = diffStandings(valueAt(spans, from), valueAt(spans, to), params.action);
      return delta && { user, space, delta };
    },
    pairSortKey,
  );
  const names = await snapshot.names(items.flatMap(pairSortKey));
  return {
    items: items.map(({ user, space, delta }) => ({
      ...names.user(user, to),
      ...names.space(space, to),
      ...delta,
    })),
    next,
    position: snapshot.position,
    from: formatTime(from),
    to: formatTime(to),
    ...recordFields(snapshot.beginning, from),
    caveats: await findCaveats(snapshot, {
      ...filter,
      action: params.action,
      periods: [instantPeriod(from), instantPeriod(to)],
      users: distinct(items.map(({ user }) => user)),
      spaces: distinct(items.map(({ space }) => space)),
    }),
  };
}
