import {
  badParameter,
  causesOf,
  distinct,
  formatEnd,
  formatTime,
  type Position,
} from '@whocould/domain';
import { discrepancies, parseTime, type Reading } from '@whocould/queries';
import { type Brief, columns, hasEntries, type Report } from '../report';

export async function lateCorrections(brief: Brief, { position }: Reading): Promise<Report> {
  const earlier = await earlierPosition(brief);
  if (earlier > position)
    throw badParameter('earlier', `lies past position ${position}, which this report is made at`);
  return {
    columns: columns(
      'user userName userEmail space spaceName from to gained lost uncertain events recordedAt',
    ),
    notes: [
      `What the ledger believed at position ${earlier}, against what it knows at position ${position}.`,
      'gained is now known to have been allowed, lost to have been denied, and uncertain has become unknown. Shares are not compared.',
    ],
    async rowsOf({ reading, people }) {
      const users = people.map(({ key }) => key);
      const found = await discrepancies(
        [await reading.knownAt(earlier), reading],
        users,
        brief.period,
        brief.spaces,
      );
      const causes = found.map(({ pair, from }) => causesOf(pair, from, earlier));
      const recorded = new Map(
        (await reading.views.events.at(distinct(causes.flat()))).map((each) => [
          each.position,
          formatTime(each.recordedAt),
        ]),
      );
      const names = await reading.names(distinct([...users, ...found.map(({ space }) => space)]));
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

function earlierPosition({
  given: { earlier = '', tz },
  positionAt,
}: Brief): Promise<Position> | Position {
  return /^\d+$/.test(earlier) ? Number(earlier) : positionAt(parseTime('earlier', earlier, tz));
}
