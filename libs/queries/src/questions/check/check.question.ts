import {
  ALLOW,
  formatTime,
  instant,
  type ValidTime,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields, verdictFields } from '../../responses/fields';
import type { Reading } from '../../snapshot/reading';
import { type Scope, scopeOf } from '../../snapshot/resources';
import { CHECK_RESPONSE, type CheckResponse } from './check.response';

export const CHECK_QUESTION = defineQuestion({
  summary: 'Could this user do this in this space?',
  required: ['user', 'space', 'action'],
  optional: ['resource', ...INSTANT_PARAMETERS],
  response: CHECK_RESPONSE,
  answer: ({ reader }, tenant, query) =>
    reader.readBriefly(tenant, query.knowledge, (reading) => check(reading, query)),
});

export async function check(
  reading: Reading,
  { given, at }: Query<'user' | 'space' | 'action'>,
): Promise<CheckResponse> {
  const pair = await reading.pair(given);
  const scope = await scopeOf(reading, pair.space, given, instant(at));
  const standing = await scope.access.standingAt(pair, at);
  const verdict = verdictOn(standing, given.action);
  return checkAnswer(reading, pair, scope, {
    action: given.action,
    at,
    verdict,
    isOnRecord: standing !== undefined,
  });
}

interface Decided {
  readonly action: string;
  readonly at: ValidTime;
  readonly verdict: Verdict;
  readonly isOnRecord: boolean;
}

export async function checkAnswer(
  reading: Reading,
  { user, space }: PairKey,
  scope: Scope,
  { action, at, verdict, isOnRecord }: Decided,
): Promise<CheckResponse> {
  const names = await reading.names([user, space]);
  const described = actionFields(reading.action(action, at));
  const caveats = await caveatsOn(reading, {
    user,
    space,
    action,
    periods: [instant(at)],
    scope,
    isOnRecord,
    ignoresShares: verdict === ALLOW,
  });
  // Spreading so many parts would take longer than all the rest of a check.
  const who = Object.assign(verdictFields(verdict), names.user(user, at), names.space(space, at));
  return Object.assign(
    Object.assign(who, described, { at: formatTime(at), position: reading.position, caveats }),
    recordFields(reading.beginning, at),
    scope.fields,
  );
}
