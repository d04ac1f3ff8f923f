import { countLeading } from '../collections';
import { type Fact, inOrder, type Moment } from '../facts/fact';
import { FOREVER, type Period, type ValidTime } from '../time';

/** Up to this many late facts are inserted one by one; more are cheaper to sort. */
const FEW_LATE_FACTS = 16;

/**
 * One value through time, where the last write wins.
 *
 * Every rule is phrased in terms of "the last fact of a register at a moment". So any moment can
 * be evaluated without a replay, and a new fact matters only until the next one in its register.
 */
export class Register {
  private ordered: Fact[] = [];
  private late: Fact[] | undefined;

  /** In order of time, then position. */
  get facts(): readonly Fact[] {
    if (this.late) this.settle(this.late);
    return this.ordered;
  }

  add(fact: Fact): void {
    const last = this.ordered.at(-1);
    if (!last) this.ordered = [fact];
    else if (inOrder(last, fact) <= 0) this.ordered.push(fact);
    else (this.late ??= []).push(fact);
  }

  at(moment: Moment): Fact | undefined {
    const count = this.countUpTo(moment);
    return count === 0 ? undefined : this.ordered[count - 1];
  }

  /** The period in which a fact of this register is its last. */
  reignOf(fact: Fact): Period {
    const next = this.countUpTo(fact);
    return { from: fact.time, to: this.ordered[next]?.time ?? FOREVER };
  }

  /** The facts that take effect within the period. */
  within({ from, to }: Period): Fact[] {
    return this.facts.slice(this.countBefore(from), this.countBefore(to));
  }

  private countBefore(time: ValidTime): number {
    return countLeading(this.facts, (fact) => fact.time < time);
  }

  private countUpTo(moment: Moment): number {
    return countLeading(this.facts, (fact) => inOrder(fact, moment) <= 0);
  }

  private settle(late: Fact[]): void {
    this.late = undefined;
    if (late.length > FEW_LATE_FACTS) this.ordered = this.ordered.concat(late).sort(inOrder);
    else for (const fact of late) this.ordered.splice(this.countUpTo(fact), 0, fact);
  }
}

/** Stands in for a register that nothing has written to. */
export const BLANK = new Register();
