import {
  MIN_TIME,
  haveSameDecisions,
  formatList,
  type Observation,
  intersectPeriods,
  type Period,
  quote,
  valueAt,
} from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import { formatReadableTime } from '../responses/formatting';
import { type AccessSource, groupByPair } from '../snapshot/access-source';
import type { CaveatTopic } from './caveat-topic';

const MAX_NAMED_DATES = 12;

function describeObservation({ list, time }: Observation): string {
  return `The ${list === null ? 'snapshot' : `list ${quote(list)}`} of ${formatReadableTime(time)}`;
}

/** The lists and snapshots whose changes may have happened within the periods, oldest first. */
export function observationsCovering(
  observations: readonly Observation[],
  periods: readonly Period[],
): Observation[] {
  return observations
    .filter(({ since, time }) =>
      periods.some((period) => intersectPeriods(period, { from: since + 1, to: time })),
    )
    .sort((a, b) => a.time - b.time);
}

/** Takes the lists and snapshots that found a change relevant to the answer, oldest first. */
export function toBetweenListsCaveats([first, ...others]: readonly Observation[]): Caveat[] {
  if (!first) return [];
  const since =
    first.since === MIN_TIME ? 'before then' : `after ${formatReadableTime(first.since)}`;
  const dates = others.slice(0, MAX_NAMED_DATES).map(({ time }) => formatReadableTime(time));
  if (others.length > dates.length) dates.push('later ones');
  const more =
    dates.length > 0 ? ` The same goes for the changes found on ${formatList(dates, 'and')}.` : '';
  const message = `${describeObservation(first)} found a change here, which is counted from that date. It may have happened at any time ${since}.${more}`;
  return [{ kind: 'between-lists', message }];
}

/**
 * Warns of changes whose exact time is unknown. A change found by a list is stored at the list's date, but
 * it happened at some time since the previous list.
 */
export async function findBetweenListsCaveats(
  access: AccessSource,
  observations: readonly Observation[],
  { periods, user, space, action }: CaveatTopic,
): Promise<Caveat[]> {
  const later = observationsCovering(observations, periods);
  const first = later[0];
  const last = later.at(-1);
  if (!first || !last) return [];
  const byTime = new Map(later.map((each) => [each.time, each]));

  const scan = access.scan({ user, space }, { from: first.time - 1, to: last.time + 1 });
  const found = new Set<number>();
  for await (const pairs of groupByPair(scan)) {
    for (const { spans } of pairs) {
      for (const edge of spans.flatMap(({ from, to }) => [from, to])) {
        if (
          byTime.has(edge) &&
          !found.has(edge) &&
          !haveSameDecisions(valueAt(spans, edge - 1), valueAt(spans, edge), action)
        )
          found.add(edge);
      }
    }
    if (found.size === byTime.size) break;
  }
  return toBetweenListsCaveats([...byTime.values()].filter(({ time }) => found.has(time)));
}

/** For tenant-wide figures, where finding out whether a list changed them would mean reading every pair. */
export function nextListCaveats(observations: readonly Observation[], period: Period): Caveat[] {
  const lists = observations.filter(({ list }) => list !== null);
  return observationsCovering(lists, [period])
    .slice(0, 1)
    .map((next) => ({
      kind: 'between-lists',
      message: `${describeObservation(next)} is the next after this time. Any change that it found is counted from that date, but may have happened already.`,
    }));
}

/** Warns of lists that may be incomplete in these periods. Only the latest version of each is named. */
export function doubtedListCaveats(
  observations: readonly Observation[],
  periods: readonly Period[],
): Caveat[] {
  const doubted = observations.filter(({ time, doubtedUntil = time }) =>
    periods.some((period) => intersectPeriods(period, { from: time, to: doubtedUntil })),
  );
  return [...new Map(doubted.map((each) => [each.list, each])).values()].map((each) => ({
    kind: 'doubted-list',
    message: `${describeObservation(each)} may be incomplete, so access may be missing here or may already have ended. ${each.warning ?? 'Its removals are held back until it is imported with --confirm-removals.'}`,
  }));
}
