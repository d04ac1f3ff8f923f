import { countLeading } from '../collections';
import { type Fact, SHEET_BASIS } from '../facts/fact';
import { FOREVER, type Period, type ValidTime } from '../time';

const endOfGrant = ({ until }: Fact): ValidTime => until ?? FOREVER;
const NO_GRANT = -1;

/** The ends of one register's grants. Each grant stands by itself, so a short one never cuts a longer one. */
export class Expiries {
  private readonly expiring: Fact[] = [];
  private isSorted = true;
  /** The starts of spreadsheet rows with an end, each with its target. */
  private readonly closedRows = new Set<string>();
  /** For each fact, the index of the nearest earlier grant that outlasts it. */
  private outlastedBy: number[] = [];

  add(fact: Fact): void {
    const last = this.expiring.at(-1);
    if (last && endOfGrant(last) > endOfGrant(fact)) this.isSorted = false;
    this.expiring.push(fact);
    if (fact.basis !== SHEET_BASIS) return;
    this.closedRows.add(rowOf(fact));
    this.forgetOrder();
  }

  /** For when the register's facts have changed places. */
  forgetOrder(): void {
    this.outlastedBy = [];
  }

  within({ from, to }: Period): Fact[] {
    const { expiring } = this;
    if (!this.isSorted) expiring.sort((a, b) => endOfGrant(a) - endOfGrant(b));
    this.isSorted = true;
    const countBefore = (time: ValidTime): number =>
      countLeading(expiring, (fact) => endOfGrant(fact) < time);
    return expiring.slice(countBefore(from), countBefore(to));
  }

  /** Looks back from `facts[last]`. The links skip the many that ran out, as daily grants do. */
  unexpired(facts: readonly Fact[], last: number, time: ValidTime): Fact | undefined {
    for (const fact of facts.slice(this.outlastedBy.length, last + 1)) {
      const previous = this.outlastedBy.length - 1;
      const isInRow =
        facts[previous]?.value === fact.value && facts[previous].target === fact.target;
      this.outlastedBy.push(
        isInRow ? this.outlasting(facts, previous, this.endOf(fact)) : NO_GRANT,
      );
    }
    return facts[this.outlasting(facts, last, time)];
  }

  private outlasting(facts: readonly Fact[], start: number, time: ValidTime): number {
    let index = start;
    for (let fact = facts[index]; fact && this.endOf(fact) <= time; fact = facts[index]) {
      index = this.outlastedBy[index] ?? NO_GRANT;
    }
    return index;
  }

  /** A spreadsheet row that comes again with its end filled in is the same row, and replaces the open one. */
  private endOf(fact: Fact): ValidTime {
    const isReplaced =
      fact.until === null && fact.basis === SHEET_BASIS && this.closedRows.has(rowOf(fact));
    return isReplaced ? fact.time : endOfGrant(fact);
  }
}

function rowOf({ time, target }: Fact): string {
  return `${time} ${target}`;
}
