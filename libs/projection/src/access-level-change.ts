import {
  type AccessLevel,
  coveringPeriod,
  mergeAccessLevels,
  overwriteSpans,
  type Period,
  type Span,
} from '@whocould/domain';

/**
 * How a batch changes one user's best level of access in any space. A gain in one space settles that.
 * After a loss it depends on their other spaces, whose rows must be read.
 */
export class AccessLevelChange {
  /** Covers every change. */
  period: Period | undefined;
  /** Covers every loss. */
  lost: Period | undefined;
  private readonly held: Span<AccessLevel>[] = [];

  note(period: Period, before: AccessLevel | undefined, after: AccessLevel | undefined): void {
    if (before === after) return;
    this.period = coveringPeriod(this.period, period);
    if (after === undefined || before === 'allowed') this.lost = coveringPeriod(this.lost, period);
    else this.addHeld(period, after);
  }

  /** For the user's rows in any space that overlap `lost`, as they are after the batch. */
  addHeld({ from, to }: Period, value: AccessLevel | undefined): void {
    if (!value || !this.period) return;
    const last = this.held.at(-1);
    if (last?.value === value && last.from <= from && to <= last.to) return;
    this.held.push({
      from: Math.max(from, this.period.from),
      to: Math.min(to, this.period.to),
      value,
    });
  }

  apply(stored: readonly Span<string>[]): Span<string>[] {
    const kept = [...stored];
    if (this.lost) overwriteSpans(kept, this.lost, []);
    return mergeAccessLevels(kept.concat(this.held));
  }
}
