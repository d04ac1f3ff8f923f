import {
  BEGINNING,
  decideAlike,
  decisionOf,
  type Observation,
  overlap,
  type Period,
  quoted,
  type Standing,
  valueAt,
  verdictOn,
} from '@whocould/domain';
import type { Caveat } from '../answers';
import { readableTime } from '../answers/wording';
import { type AccessSource, byPair } from '../reading/access-source';
import type { Topic } from './caveats';

function nameOf({ list, time }: Observation): string {
  return `The ${list === null ? 'snapshot' : `list ${quoted(list)}`} of ${readableTime(time)}`;
}

/** A list is stored as if its changes happened at its date, but they happened at some time since the last. */
export async function betweenLists(
  access: AccessSource,
  observations: readonly Observation[],
  { periods, user, space, action }: Topic,
): Promise<Caveat[]> {
  const later = observations
    .filter(({ since, time }) =>
      periods.some((period) => overlap(period, { from: since + 1, to: time })),
    )
    .sort((a, b) => a.time - b.time);
  const [first, last] = [later[0], later.at(-1)];
  if (!first || !last) return [];
  const byTime = new Map(later.map((each) => [each.time, each]));
  const differ = (a: Standing | undefined, b: Standing | undefined): boolean =>
    action === undefined
      ? !decideAlike(a, b)
      : decisionOf(verdictOn(a, action)) !== decisionOf(verdictOn(b, action));

  const scan = access.scan({ user, space }, { from: first.time - 1, to: last.time + 1 });
  for await (const pairs of byPair(scan)) {
    for (const { spans } of pairs) {
      const time = spans
        .flatMap(({ from, to }) => [from, to])
        .find((edge) => byTime.has(edge) && differ(valueAt(spans, edge - 1), valueAt(spans, edge)));
      const finder = time === undefined ? undefined : byTime.get(time);
      if (!finder) continue;
      const since =
        finder.since === BEGINNING ? 'before then' : `after ${readableTime(finder.since)}`;
      const message = `${nameOf(finder)} found a change here, which is counted from that date. It may have happened at any time ${since}.`;
      return [{ kind: 'between-lists', message }];
    }
  }
  return [];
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
