import { actionsWith, DENY, formatTime, instant, verdictOn } from '@whocould/domain';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields, verdictFields } from '../../responses/fields';
import type { Reading } from '../../snapshot/reading';
import { WHAT_RESPONSE, type WhatResponse } from './what.response';

export const WHAT_QUESTION = defineQuestion({
  summary: 'What could this user do in this space?',
  required: ['user', 'space'],
  optional: INSTANT_PARAMETERS,
  response: WHAT_RESPONSE,
  answer: inSnapshot(what),
});

async function what(
  reading: Reading,
  { given, at }: Query<'user' | 'space'>,
): Promise<WhatResponse> {
  const pair = await reading.pair(given);
  const standing = await reading.access.standingAt(pair, at);
  const names = await reading.names([pair.user, pair.space]);
  return {
    allow: actionsWith(standing, 'allow'),
    unknown: actionsWith(standing, 'unknown'),
    actions: (standing?.policy.actions ?? []).flatMap((action) => {
      const verdict = verdictOn(standing, action.name);
      return verdict === DENY ? [] : [{ ...actionFields(action), ...verdictFields(verdict) }];
    }),
    ...names.user(pair.user, at),
    ...names.space(pair.space, at),
    at: formatTime(at),
    position: reading.position,
    ...recordFields(reading.beginning, at),
    caveats: await caveatsOn(reading, {
      ...pair,
      periods: [instant(at)],
      isOnRecord: standing !== undefined,
    }),
  };
}
