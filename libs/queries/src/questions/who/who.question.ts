import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSharedSnapshot } from '../../define-question';
import { periodOf, type ParsedQuery } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields } from '../../responses/fields';
import { takePairDecisionPage, timeFields } from '../../responses/pair-decisions';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { resolveScope } from '../../snapshot/resources';
import { WHO_RESPONSE, type WhoResponse } from './who.response';
import { findShares } from '../../snapshot/shares';

export const WHO_QUESTION = defineQuestion({
  summary: 'Who could do this in this space?',
  required: ['action'],
  optional: ['space', 'resource', 'at', ...PERIOD_PARAMETERS],
  period: 'instead-of-at',
  response: WHO_RESPONSE,
  answer: withSharedSnapshot(answerWho),
});

async function answerWho(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'action'>,
): Promise<WhoResponse> {
  const period = periodOf(query);
  const last = period.to - 1;
  const scope = await resolveScope(snapshot, query.params, period);
  const { space } = scope;
  const action = actionFields(snapshot.action(query.params.action, last));
  const { items, next } = await takePairDecisionPage(snapshot, scope.access, query, { space });
  const users = items.map(({ user }) => user);
  const names = await snapshot.names([space, ...users]);
  return {
    items: items.map(({ user, lastAt, fields }) => Object.assign(names.user(user, lastAt), fields)),
    next,
    position: snapshot.position,
    shares: await findShares(snapshot, space, period),
    ...names.space(space, last),
    ...scope.fields,
    ...action,
    ...timeFields(query),
    ...recordFields(snapshot.beginning, period.from),
    caveats: await findCaveats(snapshot, {
      space,
      users,
      action: action.action,
      periods: [period],
      scope,
    }),
  };
}
