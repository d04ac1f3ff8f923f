import { getOrAdd } from '../collections';
import type { Attribute, Fact } from '../facts/fact';
import { BEGINNING, FOREVER, type ValidTime } from '../time';

export const OBSERVATION_ATTRIBUTES: readonly Attribute[] = [
  'list-taken',
  'list-doubted',
  'snapshot',
];

/** A look at the source system: one date of a list, or a snapshot. */
export interface Observation {
  /** Null for a snapshot. */
  readonly list: string | null;
  readonly time: ValidTime;
  /** What it found new or gone happened after this. */
  readonly since: ValidTime;
  /** Where it may have been incomplete: until when nothing better is known. */
  readonly doubtedUntil: ValidTime | undefined;
  /** Of a doubted snapshot. */
  readonly warning: string | null;
}

/** The facts are the tenant's, with `OBSERVATION_ATTRIBUTES`, in order of time. */
export function observationsIn(facts: readonly Fact[]): Observation[] {
  const doubtedVersions = new Set<string | null>();
  const series = new Map<string | null, Fact[]>();
  for (const fact of facts) {
    const { attribute, item, value } = fact;
    if (attribute === 'list-doubted') doubtedVersions.add(value);
    else getOrAdd(series, attribute === 'snapshot' ? null : item, () => []).push(fact);
  }
  return [...series].flatMap(([list, dates]) => {
    const isDoubted = ({ value }: Fact): boolean =>
      list === null ? value !== null : doubtedVersions.has(value);
    // Before the first snapshot, the answer has a caveat of its own.
    let since = list === null ? (dates[0]?.time ?? BEGINNING) : BEGINNING;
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
