import { formatTime, instant, type ValidTime, type Verdict, verdictOn } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import type { Reading } from '../reading/reading';
import { actionFields, recordFields, verdictFields } from './fields';
import { scopeOf } from './resources';

export async function check(
  reading: Reading,
  { given, at }: Query<'check'>,
): Promise<Answer<'check'>> {
  const pair = await reading.pair(given);
  const { access, fields } = await scopeOf(reading, pair.space, given, instant(at));
  const verdict = verdictOn(await access.standingAt(pair, at), given.action);
  return Object.assign(await checkAnswer(reading, pair, given.action, at, verdict), fields);
}

export async function checkAnswer(
  reading: Reading,
  { user, space }: PairKey,
  action: string,
  at: ValidTime,
  verdict: Verdict,
): Promise<Answer<'check'>> {
  const names = await reading.names([user, space]);
  // Spreading so many parts would take longer than all the rest of a check.
  const who = Object.assign(verdictFields(verdict), names.user(user, at), names.space(space, at));
  return Object.assign(
    who,
    actionFields(reading.action(action, at)),
    { at: formatTime(at), position: reading.position },
    recordFields(reading.beginning, at),
  );
}
