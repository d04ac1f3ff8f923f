import {
  diffStandings,
  distinct,
  formatTime,
  instantPeriod,
  ensureDefined,
  valueAt,
} from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, type QuestionContext, withSnapshot } from '../../define-question';
import { type ParsedQuery, parseSwitch } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { isDate } from '../../parameters/parse-time';
import { recordFields } from '../../responses/fields';
import { toAccessScanStart, pairSortKey, takePage } from '../../responses/paging';
import { groupByPair, type PairAccess } from '../../snapshot/access-source';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { DIFF_RESPONSE, type DiffResponse } from './diff.response';
import { explainDifferences, type PairDifference } from './explain-differences';
import { entityKeysOf, sharedResourceFields, takePageWithShares } from '../../shares/share-pages';
import { scanShareAccess } from '../../shares/share-access';

export const DIFF_QUESTION = defineQuestion({
  summary: 'Who gained or lost which permissions between two instants?',
  required: [],
  optional: ['user', 'space', 'action', 'shares', 'explain', ...PERIOD_PARAMETERS],
  period: 'two-instants',
  response: DIFF_RESPONSE,
  answer: withSnapshot(answerDiff),
});

async function answerDiff(
  snapshot: ReadSnapshot,
  query: ParsedQuery,
  context: QuestionContext,
): Promise<DiffResponse> {
  const { params, lastKey } = query;
  const period = ensureDefined(query.period, 'the period of a diff');
  // Step back 1 ms from a day's boundary: events at midnight belong to the day that starts then.
  const from = period.from - Number(params.on !== undefined);
  const to = period.to - Number(isDate(params.on ?? params.to ?? ''));
  const filter = await snapshot.filter(params);
  if (params.action !== undefined) snapshot.action(params.action, to);

  const both = { from, to: to + 1 };
  const toDifference = ({ user, space, spans }: PairAccess): PairDifference | undefined => {
    const delta = diffStandings(valueAt(spans, from), valueAt(spans, to), params.action);
    return delta && { user, space, spans, delta };
  };
  const { items, next } = await takePageWithShares(
    query,
    snapshot.position,
    () => {
      const pairs = groupByPair(snapshot.access.scan(filter, both, toAccessScanStart(lastKey)));
      return takePage(query, snapshot.position, pairs, toDifference, pairSortKey);
    },
    async function* (fromUser) {
      for await (const shares of scanShareAccess(snapshot, { ...filter, fromUser }, both)) {
        yield shares.flatMap((share) => {
          const difference = toDifference(share);
          return difference ? { ...difference, resource: share.resource } : [];
        });
      }
    },
  );
  const names = await snapshot.names(entityKeysOf(items));
  const meanings = parseSwitch(params, 'explain')
    ? await explainDifferences(
        snapshot,
        context,
        items.filter(({ resource }) => resource === undefined),
        { from, to, action: params.action },
      )
    : undefined;
  return {
    items: items.map((item) => ({
      ...names.user(item.user, to),
      ...names.space(item.space, to),
      ...sharedResourceFields(names, item.resource, to),
      ...item.delta,
      ...meanings?.get(item),
    })),
    next,
    position: snapshot.position,
    from: formatTime(from),
    to: formatTime(to),
    ...recordFields(snapshot.beginning, from),
    caveats: await findCaveats(snapshot, {
      ...filter,
      action: params.action,
      periods: [instantPeriod(from), instantPeriod(to)],
      ignoresShares: parseSwitch(params, 'shares'),
      users: distinct(items.map(({ user }) => user)),
      spaces: distinct(items.map(({ space }) => space)),
    }),
  };
}
