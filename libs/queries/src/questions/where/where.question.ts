import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import { periodOf, type Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields } from '../../responses/fields';
import { pageOfReaches, timeFields } from '../../responses/reach';
import type { Reading } from '../../snapshot/reading';
import { WHERE_RESPONSE, type WhereResponse } from './where.response';

export const WHERE_QUESTION = defineQuestion({
  summary: 'Where could this user do this?',
  required: ['user', 'action'],
  optional: ['at', ...PERIOD_PARAMETERS],
  period: 'instead-of-at',
  response: WHERE_RESPONSE,
  answer: inSnapshot(where),
});

async function where(reading: Reading, query: Query<'user' | 'action'>): Promise<WhereResponse> {
  const period = periodOf(query);
  const last = period.to - 1;
  const user = await reading.key('user', query.given.user);
  const action = actionFields(reading.action(query.given.action, last));
  const { items, next } = await pageOfReaches(reading, reading.access, query, { user });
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
    ...timeFields(query),
    ...recordFields(reading.beginning, period.from),
    caveats: await caveatsOn(reading, { user, spaces, action: action.action, periods: [period] }),
  };
}
