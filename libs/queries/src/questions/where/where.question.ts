import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import { periodOf, type ParsedQuery, parseSwitch } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { actionFields, recordFields } from '../../responses/fields';
import { takePairDecisionPage, timeFields, toPairDecision } from '../../responses/pair-decisions';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { WHERE_RESPONSE, type WhereResponse } from './where.response';
import { entityKeysOf, sharedResourceFields, takePageWithShares } from '../../shares/share-pages';
import { scanShareAccess } from '../../shares/share-access';

export const WHERE_QUESTION = defineQuestion({
  summary: 'In which spaces could this user do this?',
  required: ['user', 'action'],
  optional: ['shares', 'at', ...PERIOD_PARAMETERS],
  period: 'instead-of-at',
  response: WHERE_RESPONSE,
  answer: withSnapshot(answerWhere),
});

async function answerWhere(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'user' | 'action'>,
): Promise<WhereResponse> {
  const period = periodOf(query);
  const last = period.to - 1;
  const user = await snapshot.key('user', query.params.user);
  const action = actionFields(snapshot.action(query.params.action, last));
  const { items, next } = await takePageWithShares(
    query,
    snapshot.position,
    () => takePairDecisionPage(snapshot, snapshot.access, query, { user }),
    async function* () {
      for await (const shares of scanShareAccess(snapshot, { user }, period)) {
        yield shares.flatMap((share) => {
          const decision = toPairDecision(query, share);
          return decision ? { ...decision, resource: share.resource } : [];
        });
      }
    },
  );
  const spaces = items.map(({ space }) => space);
  const names = await snapshot.names([user, ...entityKeysOf(items)]);
  return {
    items: items.map(({ space, resource, lastAt, fields }) =>
      Object.assign(
        names.space(space, lastAt),
        sharedResourceFields(names, resource, lastAt),
        fields,
      ),
    ),
    next,
    position: snapshot.position,
    ...names.user(user, last),
    ...action,
    ...timeFields(query),
    ...recordFields(snapshot.beginning, period.from),
    caveats: await findCaveats(snapshot, {
      user,
      spaces,
      action: action.action,
      periods: [period],
      ignoresShares: parseSwitch(query.params, 'shares'),
    }),
  };
}
