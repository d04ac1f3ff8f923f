import {
  invalidParameterError,
  findCauses,
  distinct,
  formatEnd,
  formatTime,
  type Position,
} from '@whocould/domain';
import {
  ComparisonCaches,
  findAccessDifferences,
  parseTime,
  type ReadSnapshot,
} from '@whocould/queries';
import { type ReportParams, columns, hasEntries, type ReportPlan } from '../report';

export async function planLateCorrections(
  params: ReportParams,
  { position }: ReadSnapshot,
): Promise<ReportPlan> {
  const earlier = await resolveEarlierPosition(params);
  if (earlier > position)
    throw invalidParameterError(
      'earlier',
      `lies past position ${position}, which this report is made at`,
    );
  const caches = new ComparisonCaches();
  return {
    columns: columns(
      'user userName userEmail space spaceName from to gained lost uncertain events recordedAt',
    ),
    notes: [
      `What the ledger believed at position ${earlier}, against what it knows at position ${position}.`,
      'gained is now known to have been allowed, lost to have been denied, and uncertain has become unknown. Shares are not compared.',
    ],
    async buildRows({ snapshot, people }) {
      const users = people.map(({ key }) => key);
      const found = await findAccessDifferences(
        [await snapshot.knownAt(earlier), snapshot],
        users,
        params.period,
        params.spaces,
        caches,
      );
      const causes = found.map(({ pair, from }) => findCauses(pair, from, earlier));
      const recorded = new Map(
        (await snapshot.views.events.at(distinct(causes.flat()))).map((each) => [
          each.position,
          formatTime(each.recordedAt),
        ]),
      );
      const names = await snapshot.names(distinct([...users, ...found.map(({ space }) => space)]));
      return found.map(({ user, space, from, to, delta }, index) => ({
        ...names.user(user, to - 1),
        ...names.space(space, to - 1),
        from: formatTime(from),
        to: formatEnd(to),
        ...delta,
        events: causes[index]?.map(String) ?? [],
        recordedAt: recorded.get(causes[index]?.at(-1) ?? 0) ?? null,
      }));
    },
    isUnknown: ({ uncertain }) => hasEntries(uncertain),
  };
}

function resolveEarlierPosition({
  given: { earlier = '', tz },
  positionAt,
}: ReportParams): Promise<Position> | Position {
  return /^\d+$/.test(earlier) ? Number(earlier) : positionAt(parseTime('earlier', earlier, tz));
}
