import {
  BEGINNING,
  decideAlike,
  decisionOf,
  listed,
  type Observation,
  overlap,
  type Period,
  quoted,
  type Standing,
  valueAt,
  verdictOn,
} from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import { readableTime } from '../responses/wording';
import { type AccessSource, byPair } from '../snapshot/access-source';
import type { Topic } from './topic';

const MAX_NAMED_DATES = 12;

function nameOf({ list, time }: Observation): string {
  return `The ${list === null ? 'snapshot' : `list ${quoted(list)}`} of ${readableTime(time)}`;
}

/** The lists and snapshots whose changes may have happened within the periods, oldest first. */
export function observationsAfter(
  observations: readonly Observation[],
  periods: readonly Period[],
): Observation[] {
  return observations
    .filter(({ since, time }) =>
      periods.some((period) => overlap(period, { from: since + 1, to: time })),
    )
    .sort((a, b) => a.time - b.time);
}

/** `finders` found a change that bears on the answer, and come oldest first. */
export function betweenListsCaveats([first, ...others]: readonly Observation[]): Caveat[] {
  if (!first) return [];
  const since = first.since === BEGINNING ? 'before then' : `after ${readableTime(first.since)}`;
  const dates = others.slice(0, MAX_NAMED_DATES).map(({ time }) => readableTime(time));
  if (others.length > dates.length) dates.push('later ones');
  const more =
    dates.length > 0 ? ` The same goes for the changes found on ${listed(dates, 'and')}.` : '';
  const message = `${nameOf(first)} found a change here, which is counted from that date. It may have happened at any time ${since}.${more}`;
  return [{ kind: 'between-lists', message }];
}

/** A list is stored as if its changes happened at its date, but they happened at some time since the last. */
export async function betweenLists(
  access: AccessSource,
  observations: readonly Observation[],
  { periods, user, space, action }: Topic,
): Promise<Caveat[]> {
  const later = observationsAfter(observations, periods);
  const [first, last] = [later[0], later.at(-1)];
  if (!first || !last) return [];
  const byTime = new Map(later.map((each) => [each.time, each]));
  const differ = (a: Standing | undefined, b: Standing | undefined): boolean =>
    action === undefined
      ? !decideAlike(a, b)
      : decisionOf(verdictOn(a, action)) !== decisionOf(verdictOn(b, action));

  const scan = access.scan({ user, space }, { from: first.time - 1, to: last.time + 1 });
  const found = new Set<number>();
  for await (const pairs of byPair(scan)) {
    for (const { spans } of pairs) {
      for (const edge of spans.flatMap(({ from, to }) => [from, to])) {
        if (
          byTime.has(edge) &&
          !found.has(edge) &&
          differ(valueAt(spans, edge - 1), valueAt(spans, edge))
        )
          found.add(edge);
      }
    }
    if (found.size === byTime.size) break;
  }
  return betweenListsCaveats([...byTime.values()].filter(({ time }) => found.has(time)));
}

/** The latest of each list that was doubted in the time asked about. */
export function doubtedLists(
  observations: readonly Observation[],
  periods: readonly Period[],
): Caveat[] {
  const doubted = observations.filter(({ time, doubtedUntil = time }) =>
    periods.some((period) => overlap(period, { from: time, to: doubtedUntil })),
  );
  return [...new Map(doubted.map((each) => [each.list, each])).values()].map((each) => ({
    kind: 'doubted-list',
    message: `${nameOf(each)} may be incomplete, so access may be missing here or may already have ended. ${each.warning ?? 'Its removals are held back until it is imported with --confirm-removals.'}`,
  }));
}
