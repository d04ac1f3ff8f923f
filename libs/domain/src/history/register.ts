import { getOrAdd } from '../collections';
import { type Fact, inOrder, type Moment } from '../facts/fact';
import { FOREVER, type Period, type Position, type ValidTime } from '../time';
import { Expiries } from './expiries';

/** Past these, sorting is cheaper than making room for late facts. */
const [FEW_GAPS, MAX_SPLICED] = [16, 10_000];
const NONE: readonly Fact[] = [];

/**
 * One value through time, where the last write wins.
 *
 * Every rule is phrased in terms of "the last fact of a register at a moment". So any moment can
 * be evaluated without a replay, and a new fact matters only until the next one in its register.
 */
export class Register {
  private ordered: Fact[] = [];
  private late: Fact[] | undefined;
  /** Only where a fact has an `until`. */
  private expiries: Expiries | undefined;

  /** In order of time, then position. */
  get facts(): readonly Fact[] {
    if (this.late) this.settle(this.late);
    return this.ordered;
  }

  add(fact: Fact): void {
    if (fact.until !== null) (this.expiries ??= new Expiries()).add(fact);
    const last = this.ordered.at(-1);
    if (!last) this.ordered = [fact];
    else if (inOrder(last, fact) <= 0) this.ordered.push(fact);
    else (this.late ??= []).push(fact);
  }

  at(moment: Moment): Fact | undefined {
    const count = this.countUpTo(moment.time, moment.position);
    return count === 0 ? undefined : this.ordered[count - 1];
  }

  /** The latest of the grants that the register has had in a row, and that has not run out. */
  unexpiredAt(moment: Moment): Fact | undefined {
    const last = this.countUpTo(moment.time, moment.position) - 1;
    if (last < 0) return undefined;
    return this.expiries
      ? this.expiries.unexpired(this.ordered, last, moment.time)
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

  /** The period in which a fact of this register can matter. Once the next has run out, it does again. */
  reignOf(fact: Fact): Period {
    const next = this.expiries ? undefined : this.firstAfter(fact);
    return { from: fact.time, to: next?.time ?? FOREVER };
  }

  /** The grants that run out within the period. */
  expiringWithin(period: Period): readonly Fact[] {
    return this.expiries?.within(period) ?? NONE;
  }

  /** Adds the facts that take effect within the period. */
  collectFacts({ from, to }: Period, into: Fact[]): Fact[] {
    const { facts } = this;
    for (let index = this.countUpTo(from, 0); index < facts.length; index++) {
      const fact = facts[index];
      if (!fact || fact.time >= to) break;
      into.push(fact);
    }
    return into;
  }

  /** The hottest loop of a projection, so the search is written out. */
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

  /** Late facts that fall into one gap go in together, which a history sent newest first relies on. */
  private settle(late: Fact[]): void {
    this.late = undefined;
    this.expiries?.forgetOrder();
    const byGap = new Map<number, Fact[]>();
    for (const fact of late.sort(inOrder)) {
      getOrAdd(byGap, this.countUpTo(fact.time, fact.position), () => []).push(fact);
    }
    if (byGap.size > FEW_GAPS || late.length > MAX_SPLICED) {
      this.ordered = this.ordered.concat(late).sort(inOrder);
    } else for (const [gap, facts] of [...byGap].reverse()) this.ordered.splice(gap, 0, ...facts);
  }
}

/** Stands in for a register that nothing has written to. */
export const BLANK = new Register();
