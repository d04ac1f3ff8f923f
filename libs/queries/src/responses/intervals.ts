import {
  decisionOf,
  DENY,
  orVerdicts,
  formatEnd,
  formatTime,
  type Period,
  type Span,
  type Standing,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import { verdictFields } from './fields';
import type { Interval } from './shared-schemas';

/**
 * Appends the spans that do not deny the action, clipped to the period. Adjacent spans with the same
 * decision are merged.
 */
export function addIntervals(
  intervals: Span<Verdict>[],
  spans: readonly Span<Standing>[],
  action: string,
  period: Period,
): Span<Verdict>[] {
  for (const span of spans) {
    const value = verdictOn(span.value, action);
    if (value === DENY) continue;
    const from = Math.max(span.from, period.from);
    const to = Math.min(span.to, period.to);
    const last = intervals.at(-1);
    if (last?.to === from && decisionOf(last.value) === decisionOf(value)) {
      intervals[intervals.length - 1] = {
        from: last.from,
        to,
        value: orVerdicts(last.value, value),
      };
    } else intervals.push({ from, to, value });
  }
  return intervals;
}

export function intervalFields({ from, to, value }: Span<Verdict>): Interval {
  return { from: formatTime(from), to: formatEnd(to), ...verdictFields(value) };
}
