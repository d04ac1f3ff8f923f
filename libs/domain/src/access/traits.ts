// Traits are what the tenant-wide figures count. The projector stores them, so that nothing is counted on demand.
import { lastMomentAt } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Profile } from '../policy/profile';
import { haveSameDecisions, type Standing } from '../policy/standing';
import { ALLOW } from '../policy/verdict';
import type { Period } from '../time';
import { subjectLinksAt } from './licence';
import type { Person } from './person';
import { appendSpan, combineSpans, type Span } from './spans';
import { buildSpans, collectChangeTimes } from './timeline';

export type Trait =
  | 'access' // Of a user: their best `AccessLevel` in any space.
  | 'licence' // Of an active user. Empty where none is on record.
  | 'subject' // Of an active or disabled user: the key of their subject.
  | 'type'; // Of a space that exists. Empty where none is on record.

/** Whether something is allowed, or else may be. */
export type AccessLevel = 'allowed' | 'uncertain';

const levels = new WeakMap<Standing, AccessLevel | null>();

export function accessLevelOf(standing: Standing | undefined): AccessLevel | undefined {
  if (!standing) return undefined;
  let level = levels.get(standing);
  if (level === undefined) {
    if (standing.verdicts.includes(ALLOW)) level = 'allowed';
    else level = haveSameDecisions(standing, undefined) ? null : 'uncertain';
    levels.set(standing, level);
  }
  return level ?? undefined;
}

/** The best level at each time. The spans given may overlap, and come in any order. */
export function mergeAccessLevels(spans: readonly Span<string>[]): Span<string>[] {
  const allowed = unionOf(spans, 'allowed');
  const uncertain = unionOf(spans, 'uncertain');
  if (uncertain.length === 0) return allowed;
  return combineSpans(allowed, uncertain, (sure, unsure) => sure ?? unsure);
}

function unionOf(spans: readonly Span<string>[], value: AccessLevel): Span<string>[] {
  const union: Span<string>[] = [];
  let reached = -Infinity;
  const matching = spans.filter((span) => span.value === value);
  for (const { from, to } of matching.sort((a, b) => a.from - b.from)) {
    if (to <= reached) continue;
    appendSpan(union, { from: Math.max(from, reached), to, value });
    reached = to;
  }
  return union;
}

/** The profiles must cover the period. */
export function computeLicenceSpans(
  profiles: readonly Span<Profile>[],
  period: Period,
): Span<string>[] {
  const spans: Span<string>[] = [];
  for (const { from, to, value } of profiles) {
    appendSpan(spans, {
      from: Math.max(from, period.from),
      to: Math.min(to, period.to),
      value: value.entitlements.licence ?? '',
    });
  }
  return spans;
}

export function computeSubjectSpans(person: Person, period: Period): Span<string>[] {
  const { history, ownHistory } = person;
  if (ownHistory.register('subject').facts.length === 0) return [];
  return buildSpans(collectChangeTimes(person.registers, period), period, (time) => {
    const moment = lastMomentAt(time);
    if (!ownHistory.existsAt(moment)) return undefined;
    return subjectLinksAt(history, ownHistory, moment).at(-1)?.target.toString();
  });
}

export function computeSpaceTypeSpans(space: EntityHistory, period: Period): Span<string>[] {
  return buildSpans(collectChangeTimes(space.generalRegisters, period), period, (time) => {
    const moment = lastMomentAt(time);
    return space.existsAt(moment) ? (space.register('type').at(moment)?.value ?? '') : undefined;
  });
}
