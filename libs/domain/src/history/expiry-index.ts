import { partitionPoint } from '../collections';
import { type Fact, SHEET_BASIS } from '../facts/fact';
import { FOREVER, type Period, type ValidTime } from '../time';

const expiryOf = ({ until }: Fact): ValidTime => until ?? FOREVER;
const NO_GRANT = -1;

/** Indexes one register's grants by expiry. Grants are independent: a short one never shortens a longer one. */
export class ExpiryIndex {
  private readonly expiring: Fact[] = [];
  private isSorted = true;
  /** The start time and target of each spreadsheet row that has an end date. */
  private readonly closedRows = new Set<string>();
  /** For each fact, the index of the nearest earlier grant that outlasts it. */
  private outlastedBy: number[] = [];

  add(fact: Fact): void {
    const last = this.expiring.at(-1);
    if (last && expiryOf(last) > expiryOf(fact)) this.isSorted = false;
    this.expiring.push(fact);
    if (fact.basis !== SHEET_BASIS) return;
    this.closedRows.add(sheetRowKey(fact));
    this.resetLinks();
  }

  /** Call this when the register's facts have been reordered. */
  resetLinks(): void {
    this.outlastedBy = [];
  }

  within({ from, to }: Period): Fact[] {
    const { expiring } = this;
    if (!this.isSorted) expiring.sort((a, b) => expiryOf(a) - expiryOf(b));
    this.isSorted = true;
    const countBefore = (time: ValidTime): number =>
      partitionPoint(expiring, (fact) => expiryOf(fact) < time);
    return expiring.slice(countBefore(from), countBefore(to));
  }

  /** The latest unexpired grant at or before `facts[last]`. `outlastedBy` skips long runs of expired grants. */
  findUnexpired(facts: readonly Fact[], last: number, time: ValidTime): Fact | undefined {
    for (const fact of facts.slice(this.outlastedBy.length, last + 1)) {
      const previous = this.outlastedBy.length - 1;
      const isSameGrant =
        facts[previous]?.value === fact.value && facts[previous].target === fact.target;
      this.outlastedBy.push(
        isSameGrant
          ? this.findOutlastingIndex(facts, previous, this.effectiveExpiryOf(fact))
          : NO_GRANT,
      );
    }
    return facts[this.findOutlastingIndex(facts, last, time)];
  }

  private findOutlastingIndex(facts: readonly Fact[], start: number, time: ValidTime): number {
    let index = start;
    for (
      let fact = facts[index];
      fact && this.effectiveExpiryOf(fact) <= time;
      fact = facts[index]
    ) {
      index = this.outlastedBy[index] ?? NO_GRANT;
    }
    return index;
  }

  /** A spreadsheet row that is imported again with an end date replaces the earlier, open-ended one. */
  private effectiveExpiryOf(fact: Fact): ValidTime {
    const isReplaced =
      fact.until === null && fact.basis === SHEET_BASIS && this.closedRows.has(sheetRowKey(fact));
    return isReplaced ? fact.time : expiryOf(fact);
  }
}

function sheetRowKey({ time, target }: Fact): string {
  return `${time} ${target}`;
}
