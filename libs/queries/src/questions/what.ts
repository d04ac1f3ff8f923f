import { actionsWith, DENY, formatTime, instant, verdictOn } from '@whocould/domain';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { caveatsOn } from '../caveats/caveats';
import type { Reading } from '../reading/reading';
import { actionFields, recordFields, verdictFields } from './fields';

export async function what(
  reading: Reading,
  { given, at }: Query<'what'>,
): Promise<Answer<'what'>> {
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
