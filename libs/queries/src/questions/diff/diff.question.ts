import {
  diffStandings,
  distinct,
  formatTime,
  instantPeriod,
  ensureDefined,
  valueAt,
  type ActionDelta,
} from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import { type ParsedQuery, parseSwitch } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { isDate } from '../../parameters/parse-time';
import { recordFields } from '../../responses/fields';
import { toAccessScanStart, pairSortKey, takePage } from '../../responses/paging';
import { groupByPair, type PairAccess } from '../../snapshot/access-source';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { DIFF_RESPONSE, type DiffResponse } from './diff.response';
import { entityKeysOf, sharedResourceFields, takePageWithShares } from '../../shares/share-pages';
import { scanShareAccess } from '../../shares/share-access';

export const DIFF_QUESTION = defineQuestion({
  summary: 'Who gained or lost which permissions between two instants?',
  required: [],
  optional: ['user', 'space', 'action', 'shares', ...PERIOD_PARAMETERS],
  period: 'two-instants',
  response: DIFF_RESPONSE,
  answer: withSnapshot(answerDiff),
});

interface PairDifference extends PairKey {
  readonly delta: ActionDelta;
}

async function answerDiff(snapshot: ReadSnapshot, query: ParsedQuery): Promise<DiffResponse> {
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
    return delta && { user, space, delta };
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
  return {
    items: items.map(({ user, space, resource, delta }) => ({
      ...names.user(user, to),
      ...names.space(space, to),
      ...sharedResourceFields(names, resource, to),
      ...delta,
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
