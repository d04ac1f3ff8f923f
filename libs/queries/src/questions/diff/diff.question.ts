import { deltaBetween, distinct, formatTime, instant, present, valueAt } from '@whocould/domain';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { isDate } from '../../parameters/times';
import { recordFields } from '../../responses/fields';
import { accessPlaceAt, placeOfPair, takePage } from '../../responses/paging';
import { byPair } from '../../snapshot/access-source';
import type { Reading } from '../../snapshot/reading';
import { DIFF_RESPONSE, type DiffResponse } from './diff.response';

export const DIFF_QUESTION = defineQuestion({
  summary: 'Who gained and lost what between two instants?',
  required: [],
  optional: ['user', 'space', 'action', ...PERIOD_PARAMETERS],
  period: 'two-instants',
  response: DIFF_RESPONSE,
  answer: inSnapshot(diff),
});

async function diff(reading: Reading, query: Query): Promise<DiffResponse> {
  const { given, place } = query;
  const period = present(query.period, 'the period of a diff');
  // The state at an instant includes that instant's events, and midnight's belong to the next day.
  const from = period.from - Number(given.on !== undefined);
  const to = period.to - Number(isDate(given.on ?? given.to ?? ''));
  const filter = await reading.filter(given);
  if (given.action !== undefined) reading.action(given.action, to);

  const { items, next } = await takePage(
    query,
    reading.position,
    byPair(reading.access.scan(filter, { from, to: to + 1 }, accessPlaceAt(place))),
    ({ user, space, spans }) => {
      const delta = deltaBetween(valueAt(spans, from), valueAt(spans, to), given.action);
      return delta && { user, space, delta };
    },
    placeOfPair,
  );
  const names = await reading.names(items.flatMap(placeOfPair));
  return {
    items: items.map(({ user, space, delta }) => ({
      ...names.user(user, to),
      ...names.space(space, to),
      ...delta,
    })),
    next,
    position: reading.position,
    from: formatTime(from),
    to: formatTime(to),
    ...recordFields(reading.beginning, from),
    caveats: await caveatsOn(reading, {
      ...filter,
      action: given.action,
      periods: [instant(from), instant(to)],
      users: distinct(items.map(({ user }) => user)),
      spaces: distinct(items.map(({ space }) => space)),
    }),
  };
}
