import {
  ALL_TIME,
  lastMomentAt,
  FOREVER,
  formatEnd,
  formatTime,
  type Moment,
  intersectPeriods,
  type Period,
  type Person,
  type Register,
  buildSpans,
  collectChangeTimes,
  type ValidTime,
} from '@whocould/domain';
import type { ParsedQuery } from '../parameters/query';
import type { NamedSpans } from './holding-schemas';

export function lastInstant({
  at,
  period = ALL_TIME,
}: Pick<ParsedQuery, 'at' | 'period'>): ValidTime {
  return period.to < FOREVER ? period.to - 1 : at;
}

export function buildStatusSpans(person: Person, period: Period): NamedSpans {
  return buildNamedSpans(person.ownHistory.generalRegisters, period, (moment) =>
    person.ownHistory.isBeforeFirstMention(moment) ? undefined : person.statusAt(moment).status,
  );
}

/** The spans of a value that overlap the period. They are not clipped to it. */
export function buildNamedSpans(
  registers: readonly Register[],
  period: Period,
  valueAt: (moment: Moment) => string | undefined,
  name: string | null = null,
): NamedSpans {
  return buildSpans(collectChangeTimes(registers, ALL_TIME), ALL_TIME, (time) =>
    valueAt(lastMomentAt(time)),
  )
    .filter((span) => intersectPeriods(span, period))
    .map(({ value, from, to }) => ({ value, name, from: formatTime(from), to: formatEnd(to) }));
}
