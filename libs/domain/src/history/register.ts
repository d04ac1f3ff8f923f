import { getOrAdd } from '../collections';
import { type Fact, compareMoments, type Moment } from '../facts/fact';
import { FOREVER, type Period, type Position, type ValidTime } from '../time';
import { ExpiryIndex } from './expiry-index';

/** Above either limit, sorting all facts again is cheaper than splicing the late ones in. */
const MAX_SPLICED_GAPS = 16;
const MAX_SPLICED = 10_000;
const NO_FACTS: readonly Fact[] = [];

/**
 * One value through time, where the last write wins.
 *
 * Every rule is phrased in terms of "the last fact of a register at a moment". So any moment can
 * be evaluated without a replay, and a new fact matters only until the next one in its register.
 */
export class Register {
  private ordered = NO_FACTS as Fact[];
  private late: Fact[] | undefined;
  /** Created only once a fact has an `until`. */
  private expiries: ExpiryIndex | undefined;

  /** In order of time, then position. */
  get facts(): readonly Fact[] {
    if (this.late) this.mergeLateFacts(this.late);
    return this.ordered;
  }

  add(fact: Fact): void {
    if (fact.until !== null) (this.expiries ??= new ExpiryIndex()).add(fact);
    const last = this.ordered.length === 0 ? undefined : this.ordered[this.ordered.length - 1];
    if (!last) this.ordered = [fact];
    else if (compareMoments(last, fact) <= 0) this.ordered.push(fact);
    else (this.late ??= []).push(fact);
  }

  at(moment: Moment): Fact | undefined {
    const count = this.countUpTo(moment.time, moment.position);
    return count === 0 ? undefined : this.ordered[count - 1];
  }

  /** Like `at`, but skips back over expired grants while the facts have the same value and target. */
  unexpiredAt(moment: Moment): Fact | undefined {
    const last = this.countUpTo(moment.time, moment.position) - 1;
    if (last < 0) return undefined;
    return this.expiries
      ? this.expiries.findUnexpired(this.ordered, last, moment.time)
      : this.ordered[last];
  }

  /** The last fact that takes a role or a membership away. */
  revocationAt({ time, position }: Moment): Fact | undefined {
    for (let index = this.countUpTo(time, position) - 1; index >= 0; index--) {
      if (this.ordered[index]?.value === null) return this.ordered[index];
    }
    return undefined;
  }

  firstAfter({ time, position }: Moment): Fact | undefined {
    const next = this.countUpTo(time, position);
    return this.ordered[next];
  }

  /** The period in which a fact can matter: until the next fact, or for ever if the register has expiring grants. */
  validityOf(fact: Fact): Period {
    const next = this.expiries ? undefined : this.firstAfter(fact);
    return { from: fact.time, to: next?.time ?? FOREVER };
  }

  /** Adds the grants that expire within the period. */
  collectExpiring(period: Period, into: Fact[]): Fact[] {
    if (this.expiries) for (const fact of this.expiries.within(period)) into.push(fact);
    return into;
  }

  /** Adds the facts that take effect within the period. */
  collectFacts({ from, to }: Period, into: Fact[]): Fact[] {
    if (this.ordered.length === 0) return into;
    const { facts } = this;
    for (let index = this.countUpTo(from, 0); index < facts.length; index++) {
      const fact = facts[index];
      if (!fact || fact.time >= to) break;
      into.push(fact);
    }
    return into;
  }

  /** Adds the times within the period at which a fact takes effect or expires. */
  collectTimes(period: Period, into: ValidTime[]): void {
    if (this.ordered.length === 0) return;
    const { facts } = this;
    for (let index = this.countUpTo(period.from, 0); index < facts.length; index++) {
      const { time } = facts[index] as Fact;
      if (time >= period.to) break;
      if (time !== into[into.length - 1]) into.push(time);
    }
    if (!this.expiries) return;
    for (const { until } of this.expiries.within(period)) if (until !== null) into.push(until);
  }

  /** Counts the facts up to a moment. The binary search is inlined, as this is the projection's hottest loop. */
  private countUpTo(time: ValidTime, position: Position): number {
    const { facts } = this;
    let low = 0;
    let high = facts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const fact = facts[middle];
      if (fact && (fact.time < time || (fact.time === time && fact.position <= position)))
        low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Merges out-of-order facts. Those for one gap are spliced in together, which keeps newest-first input fast. */
  private mergeLateFacts(late: Fact[]): void {
    this.late = undefined;
    this.expiries?.resetLinks();
    const byGap = new Map<number, Fact[]>();
    for (const fact of late.sort(compareMoments)) {
      getOrAdd(byGap, this.countUpTo(fact.time, fact.position), () => []).push(fact);
    }
    if (byGap.size > MAX_SPLICED_GAPS || late.length > MAX_SPLICED) {
      this.ordered = this.ordered.concat(late).sort(compareMoments);
    } else for (const [gap, facts] of [...byGap].reverse()) this.ordered.splice(gap, 0, ...facts);
  }
}

/** Stands in for a register that nothing has written to. */
export const EMPTY_REGISTER = new Register();

export function newRegister(): Register {
  return new Register();
}
