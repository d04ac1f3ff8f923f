import { actionsWithDecision, DENY, formatTime, instantPeriod, verdictOn } from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields, verdictFields } from '../../responses/fields';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { WHAT_RESPONSE, type WhatResponse } from './what.response';

export const WHAT_QUESTION = defineQuestion({
  summary: 'What could this user do in this space?',
  required: ['user', 'space'],
  optional: INSTANT_PARAMETERS,
  response: WHAT_RESPONSE,
  answer: withSnapshot(answerWhat),
});

async function answerWhat(
  snapshot: ReadSnapshot,
  { params, at }: ParsedQuery<'user' | 'space'>,
): Promise<WhatResponse> {
  const pair = await snapshot.pair(params);
  const standing = await snapshot.access.standingAt(pair, at);
  const names = await snapshot.names([pair.user, pair.space]);
  return {
    allow: actionsWithDecision(standing, 'allow'),
    unknown: actionsWithDecision(standing, 'unknown'),
    actions: (standing?.policy.actions ?? []).flatMap((action) => {
      const verdict = verdictOn(standing, action.name);
      return verdict === DENY ? [] : [{ ...actionFields(action), ...verdictFields(verdict) }];
    }),
    ...names.user(pair.user, at),
    ...names.space(pair.space, at),
    at: formatTime(at),
    position: snapshot.position,
    ...recordFields(snapshot.beginning, at),
    caveats: await findCaveats(snapshot, {
      ...pair,
      periods: [instantPeriod(at)],
      isOnRecord: standing !== undefined,
    }),
  };
}
