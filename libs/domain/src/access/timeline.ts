import { ascending, countLeading } from '../collections';
import { endOf, type Fact } from '../facts/fact';
import type { Register } from '../history/register';
import type { Profile } from '../policy/profile';
import type { Standing } from '../policy/standing';
import type { Period, ValidTime } from '../time';
import type { Pair } from './pair';
import type { Person } from './person';
import { extend, type Span, valueAt } from './spans';

/** A person's profiles while active within the period. They serve all of the person's spaces. */
export function profilesOf(person: Person, period: Period): Span<Profile>[] {
  return sample(turningPoints(person.registers, period), period, (time) =>
    person.profileAt(endOf(time)),
  );
}

/** A pair's standings within the period, which the profiles must cover. */
export function standingsOf(
  pair: Pair,
  period: Period,
  profiles: readonly Span<Profile>[] = profilesOf(pair.person, period),
): Span<Standing>[] {
  const times = turningPoints(pair.registers, period);
  const first = countLeading(profiles, ({ to }) => to <= period.from);
  for (let index = first; index < profiles.length; index++) {
    const { from = period.to, to = period.to } = profiles[index] ?? {};
    if (from >= period.to) break;
    if (from > period.from && from !== times.at(-1)) times.push(from);
    if (to < period.to) times.push(to);
  }
  return sample(times, period, (time) => pair.standingAt(endOf(time), valueAt(profiles, time)));
}

/** The start of the period, and each time in it at which one of the registers is written or a grant runs out. */
export function turningPoints(registers: readonly Register[], period: Period): ValidTime[] {
  const facts: Fact[] = [];
  for (const register of registers) register.collectFacts(period, facts);
  const times = [period.from];
  for (const { time } of facts) if (time !== times[times.length - 1]) times.push(time);
  for (const register of registers) {
    for (const { until } of register.expiringWithin(period)) if (until !== null) times.push(until);
  }
  return times;
}

export function sample<Value>(
  times: ValidTime[],
  period: Period,
  valueFrom: (time: ValidTime) => Value | undefined,
): Span<Value>[] {
  const spans: Span<Value>[] = [];
  times.sort(ascending);
  for (let index = 0; index < times.length; index++) {
    const from = times[index] ?? period.to;
    const to = times[index + 1] ?? period.to;
    const value = from < to ? valueFrom(from) : undefined;
    if (value !== undefined) extend(spans, { from, to, value });
  }
  return spans;
}
