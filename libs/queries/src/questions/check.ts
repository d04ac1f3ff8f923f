import {
  ALLOW,
  formatTime,
  instant,
  type ValidTime,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { caveatsOn } from '../caveats/caveats';
import type { Reading } from '../reading/reading';
import { actionFields, recordFields, verdictFields } from './fields';
import { type Scope, scopeOf } from './resources';

export async function check(
  reading: Reading,
  { given, at }: Query<'check'>,
): Promise<Answer<'check'>> {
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
): Promise<Answer<'check'>> {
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
