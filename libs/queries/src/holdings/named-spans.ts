import {
  ALL_TIME,
  endOf,
  FOREVER,
  formatEnd,
  formatTime,
  type Moment,
  overlap,
  type Period,
  type Person,
  type Register,
  sample,
  turningPoints,
  type ValidTime,
} from '@whocould/domain';
import type { Query } from '../parameters/query';
import type { NamedSpans } from './holding-schemas';

export function lastInstant({ at, period = ALL_TIME }: Pick<Query, 'at' | 'period'>): ValidTime {
  return period.to < FOREVER ? period.to - 1 : at;
}

export function statusesOf(person: Person, period: Period): NamedSpans {
  return namedSpansOf(person.own.generalRegisters, period, (moment) =>
    person.own.predates(moment) ? undefined : person.statusAt(moment).status,
  );
}

/** Those that touch the period, each whole. */
export function namedSpansOf(
  registers: readonly Register[],
  period: Period,
  valueAt: (moment: Moment) => string | undefined,
  name: string | null = null,
): NamedSpans {
  return sample(turningPoints(registers, ALL_TIME), ALL_TIME, (time) => valueAt(endOf(time)))
    .filter((span) => overlap(span, period))
    .map(({ value, from, to }) => ({ value, name, from: formatTime(from), to: formatEnd(to) }));
}
