import { orVerdicts, formatEnd, formatTime, type ValidTime } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { periodOf, type ParsedQuery } from '../parameters/query';
import { type AccessSource, groupByPair, type PairAccess } from '../snapshot/access-source';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { verdictFields } from './fields';
import { addIntervals, intervalFields } from './intervals';
import { toAccessScanStart, type Page, pairSortKey, takePage } from './paging';
import type { PairDecisionFields } from './shared-schemas';

type ActionQuery = ParsedQuery<'action'>;

interface PairDecision extends PairKey {
  readonly fields: PairDecisionFields;
  /** The last instant of access. The item shows the names that applied then. */
  readonly lastAt: ValidTime;
}

export function takePairDecisionPage(
  snapshot: ReadSnapshot,
  access: AccessSource,
  query: ActionQuery,
  filter: Partial<PairKey>,
): Promise<Page<PairDecision>> {
  const pairs = groupByPair(access.scan(filter, periodOf(query), toAccessScanStart(query.lastKey)));
  return takePage(
    query,
    snapshot.position,
    pairs,
    (pair) => toPairDecision(query, pair),
    pairSortKey,
  );
}

/** Undefined if the action is denied throughout. */
export function toPairDecision(
  query: ActionQuery,
  { user, space, spans }: PairAccess,
): PairDecision | undefined {
  const intervals = addIntervals([], spans, query.params.action, periodOf(query));
  const last = intervals.at(-1);
  if (!last) return undefined;
  const fields: PairDecisionFields = verdictFields(
    intervals.map(({ value }) => value).reduce(orVerdicts),
  );
  if (query.period) fields.intervals = intervals.map(intervalFields);
  return { user, space, fields, lastAt: last.to - 1 };
}

export function timeFields({ at, period }: ActionQuery): {
  at?: string;
  from?: string;
  to?: string | null;
} {
  return period
    ? { from: formatTime(period.from), to: formatEnd(period.to) }
    : { at: formatTime(at) };
}
