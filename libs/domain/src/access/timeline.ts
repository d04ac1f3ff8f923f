import { ascending, countLeading } from '../collections';
import { endOf } from '../facts/fact';
import type { Register } from '../history/register';
import type { Standing } from '../policy/standing';
import type { Period, ValidTime } from '../time';
import type { Pair } from './pair';
import type { Person, Profile } from './person';
import { extend, type Span, valueAt } from './spans';

/** A person's profiles while active within the period. They serve all of the person's spaces. */
export function profilesOf(person: Person, period: Period): Span<Profile>[] {
  let previous: Profile | undefined;
  return sample(turningPoints(person.registers, period), period, (time) => {
    const profile = person.profileAt(endOf(time));
    const same = profile?.signature === previous?.signature && profile?.policy === previous?.policy;
    return same ? previous : (previous = profile);
  });
}

/** A pair's standings within the period, which the profiles must cover. */
export function standingsOf(
  pair: Pair,
  period: Period,
  profiles: readonly Span<Profile>[] = profilesOf(pair.person, period),
): Span<Standing>[] {
  const times = turningPoints(pair.registers, period);
  const first = countLeading(profiles, ({ to }) => to <= period.from);
  const last = countLeading(profiles, ({ from }) => from < period.to);
  for (const { from, to } of profiles.slice(first, last)) {
    if (from > period.from) times.push(from);
    if (to < period.to) times.push(to);
  }
  return sample(times, period, (time) => pair.standingAt(endOf(time), valueAt(profiles, time)));
}

/** The start of the period, and each time in it at which one of the registers is written. */
function turningPoints(registers: readonly Register[], period: Period): ValidTime[] {
  const times = [period.from];
  for (const register of registers) {
    if (register.facts.length === 0) continue;
    for (const fact of register.within(period)) times.push(fact.time);
  }
  return times;
}

function sample<Value>(
  times: ValidTime[],
  period: Period,
  valueFrom: (time: ValidTime) => Value | undefined,
): Span<Value>[] {
  const spans: Span<Value>[] = [];
  times.sort(ascending).forEach((from, index) => {
    const to = times[index + 1] ?? period.to;
    const value = from < to ? valueFrom(from) : undefined;
    if (value !== undefined) extend(spans, { from, to, value });
  });
  return spans;
}
