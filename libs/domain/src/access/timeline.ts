import { partitionPoint, sortDistinct } from '../collections';
import { lastMomentAt } from '../facts/fact';
import type { Register } from '../history/register';
import type { Profile } from '../policy/profile';
import type { Standing } from '../policy/standing';
import { isInstant, type Period, type ValidTime } from '../time';
import type { Pair } from './pair';
import type { Person } from './person';
import { appendSpan, type Span, valueAt } from './spans';

/** A person's profiles for the parts of the period in which they are active. They apply to every space. */
export function computeProfileSpans(person: Person, period: Period): Span<Profile>[] {
  return buildSpans(collectChangeTimes(person.registers, period), period, (time) =>
    person.profileAt(lastMomentAt(time)),
  );
}

/** A pair's standings within the period, which the profiles must cover. */
export function computeStandingSpans(
  pair: Pair,
  period: Period,
  profiles: readonly Span<Profile>[] = computeProfileSpans(pair.person, period),
): Span<Standing>[] {
  const times = collectChangeTimes(pair.registers, period);
  const first = partitionPoint(profiles, ({ to }) => to <= period.from);
  for (let index = first; index < profiles.length; index++) {
    const { from = period.to, to = period.to } = profiles[index] ?? {};
    if (from >= period.to) break;
    if (from > period.from && from !== times.at(-1)) times.push(from);
    if (to < period.to) times.push(to);
  }
  return buildSpans(times, period, (time) =>
    pair.standingAt(lastMomentAt(time), valueAt(profiles, time)),
  );
}

/** The start of the period, and each time in it at which a register is written or a grant expires. */
export function collectChangeTimes(registers: readonly Register[], period: Period): ValidTime[] {
  const times = [period.from];
  if (!isInstant(period)) for (const register of registers) register.collectTimes(period, times);
  return times;
}

export function buildSpans<Value>(
  times: ValidTime[],
  period: Period,
  valueFrom: (time: ValidTime) => Value | undefined,
): Span<Value>[] {
  const spans: Span<Value>[] = [];
  sortDistinct(times);
  for (let index = 0; index < times.length; index++) {
    const from = times[index] ?? period.to;
    const to = times[index + 1] ?? period.to;
    const value = from < to ? valueFrom(from) : undefined;
    if (value !== undefined) appendSpan(spans, { from, to, value });
  }
  return spans;
}
