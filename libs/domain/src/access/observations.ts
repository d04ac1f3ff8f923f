import { getOrAdd } from '../collections';
import type { Attribute, Fact } from '../facts/fact';
import { MIN_TIME, FOREVER, type ValidTime } from '../time';

/** The tenant's facts that caveats are drawn from. */
export const OBSERVATION_ATTRIBUTES: readonly Attribute[] = [
  'list-taken',
  'list-doubted',
  'snapshot',
  'groups-doubted',
  'default-licence',
];

/** One observed state of the source system: a list as of one date, or a snapshot. */
export interface Observation {
  /** Null for a snapshot. */
  readonly list: string | null;
  readonly time: ValidTime;
  /** The changes that it found happened after this time. */
  readonly since: ValidTime;
  /** Set if it may have been incomplete: the time of the next observation, or FOREVER. */
  readonly doubtedUntil: ValidTime | undefined;
  /** The first warning of a snapshot that may have been incomplete. */
  readonly warning: string | null;
}

/** `facts` must be the tenant's facts with `OBSERVATION_ATTRIBUTES`, sorted by time. */
export function buildObservations(facts: readonly Fact[]): Observation[] {
  const doubtedVersions = new Set<string | null>();
  const series = new Map<string | null, Fact[]>();
  for (const fact of facts) {
    const { attribute, item, value } = fact;
    if (attribute === 'list-doubted') doubtedVersions.add(value);
    else if (attribute === 'snapshot' || attribute === 'list-taken')
      getOrAdd(series, attribute === 'snapshot' ? null : item, () => []).push(fact);
  }
  return [...series].flatMap(([list, dates]) => {
    const isDoubted = ({ value }: Fact): boolean =>
      list === null ? value !== null : doubtedVersions.has(value);
    // The time before the first snapshot is covered by a separate caveat.
    let since = list === null ? (dates[0]?.time ?? MIN_TIME) : MIN_TIME;
    return dates.flatMap((fact, index) => {
      const { time, value } = fact;
      const until = dates[index + 1]?.time ?? FOREVER;
      if (until === time) return [];
      const observation = {
        list,
        time,
        since,
        doubtedUntil: isDoubted(fact) ? until : undefined,
        warning: list === null ? value : null,
      };
      if (!isDoubted(fact)) since = time;
      return [observation];
    });
  });
}
