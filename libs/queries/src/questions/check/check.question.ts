import {
  ALLOW,
  formatTime,
  instantPeriod,
  type ValidTime,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSharedSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields, verdictFields } from '../../responses/fields';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { type ResourceScope, resolveScope } from '../../snapshot/resources';
import { CHECK_RESPONSE, type CheckResponse } from './check.response';

export const CHECK_QUESTION = defineQuestion({
  summary: 'Could this user do this in this space?',
  required: ['user', 'action'],
  optional: ['space', 'resource', ...INSTANT_PARAMETERS],
  response: CHECK_RESPONSE,
  answer: withSharedSnapshot(answerCheck),
});

export async function answerCheck(
  snapshot: ReadSnapshot,
  { params, at }: ParsedQuery<'user' | 'action'>,
): Promise<CheckResponse> {
  const user = snapshot.knownKey('user', params.user) ?? (await snapshot.key('user', params.user));
  const scope = await resolveScope(snapshot, params, instantPeriod(at));
  const pair = { user, space: scope.space };
  const standing = await scope.access.standingAt(pair, at);
  const verdict = verdictOn(standing, params.action);
  return buildCheckResponse(snapshot, pair, scope, {
    action: params.action,
    at,
    verdict,
    isOnRecord: standing !== undefined,
  });
}

interface CheckResult {
  readonly action: string;
  readonly at: ValidTime;
  readonly verdict: Verdict;
  readonly isOnRecord: boolean;
}

export async function buildCheckResponse(
  snapshot: ReadSnapshot,
  { user, space }: PairKey,
  scope: ResourceScope,
  { action, at, verdict, isOnRecord }: CheckResult,
): Promise<CheckResponse> {
  const names = await snapshot.names([user, space]);
  const described = actionFields(snapshot.action(action, at));
  const caveats = await findCaveats(snapshot, {
    user,
    space,
    action,
    periods: [instantPeriod(at)],
    scope,
    isOnRecord,
    ignoresShares: verdict === ALLOW,
  });
  // Object.assign, because spreading this many objects would take longer than the rest of the check.
  const who = Object.assign(verdictFields(verdict), names.user(user, at), names.space(space, at));
  return Object.assign(
    Object.assign(who, described, { at: formatTime(at), position: snapshot.position, caveats }),
    recordFields(snapshot.beginning, at),
    scope.fields,
  );
}
