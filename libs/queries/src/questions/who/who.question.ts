import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import { periodOf, type Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields } from '../../responses/fields';
import { pageOfReaches, timeFields } from '../../responses/reach';
import type { Reading } from '../../snapshot/reading';
import { scopeOf, sharesIn } from '../../snapshot/resources';
import { WHO_RESPONSE, type WhoResponse } from './who.response';

export const WHO_QUESTION = defineQuestion({
  summary: 'Who could do this in this space?',
  required: ['space', 'action'],
  optional: ['resource', 'at', ...PERIOD_PARAMETERS],
  period: 'instead-of-at',
  response: WHO_RESPONSE,
  answer: inSnapshot(who),
});

async function who(reading: Reading, query: Query<'space' | 'action'>): Promise<WhoResponse> {
  const period = periodOf(query);
  const last = period.to - 1;
  const space = await reading.key('space', query.given.space);
  const action = actionFields(reading.action(query.given.action, last));
  const scope = await scopeOf(reading, space, query.given, period);
  const { items, next } = await pageOfReaches(reading, scope.access, query, { space });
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
    ...timeFields(query),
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
