import { getOrAdd } from '../collections';
import {
  deletesAssignment,
  deletesReplacedAssignment,
  REPLACEMENT_WINDOW_MS,
} from '../facts/assignment';
import {
  type Fact,
  HELD,
  isFromList,
  laterFact,
  type Moment,
  momentBefore,
  isAfter,
} from '../facts/fact';
import { parseListName } from '../facts/list-basis';
import { newRegister, Register } from './register';
import { SmallMap } from './small-map';

/** The dates as of which each of a tenant's lists was imported. */
export interface ListDates {
  datesOf(list: string): Register;
}

interface ListRowRegister {
  readonly list: string;
  readonly register: Register;
}

/** A set of roles or memberships over time. Items are granted and revoked singly, or cleared all at once. */
export class RevocableSet<Item> {
  private readonly entries = new SmallMap<Item, Register>();
  /** By item, then by basis. */
  private listRows: Map<Item, Map<string, ListRowRegister>> | undefined;
  private clears: Register | undefined;

  /** Every item that was ever granted or revoked. */
  get items(): readonly Item[] {
    return this.entries.keys;
  }

  has(item: Item): boolean {
    return this.entries.get(item) !== undefined;
  }

  /** The register that a fact about the item belongs in. */
  registerFor(item: Item, fact: Fact): Register {
    const plain = this.entries.getOrAdd(item, newRegister);
    const { basis } = fact;
    if (basis === null || !isFromList(fact)) return plain;
    this.listRows ??= new Map();
    const rows = getOrAdd(this.listRows, item, () => new Map<string, ListRowRegister>());
    return getOrAdd(rows, basis, () => ({ list: parseListName(basis), register: new Register() }))
      .register;
  }

  clearRegister(): Register {
    return (this.clears ??= new Register());
  }

  /** The fact by which the item is held, unless `ending` (a deletion, say) came after it. */
  heldAt(item: Item, moment: Moment, ending: Fact | undefined, lists: ListDates): Fact | undefined {
    const plain = this.entries.get(item);
    const fact = plain?.unexpiredAt(moment);
    if (fact?.value !== HELD && !this.listRows) return undefined;
    const cleared = laterFact(ending, this.clears && lastClearAt(this.clears, moment));
    if (fact?.value === HELD && !isAfter(cleared, fact)) return fact;
    if (!this.listRows) return undefined;
    for (const row of this.listRows.get(item)?.values() ?? []) {
      const held = heldByListAt(
        row,
        moment,
        laterFact(cleared, plain?.revocationAt(moment)),
        lists,
      );
      if (held) return held;
    }
    return undefined;
  }

  /** Adds the registers that affect the item `only`, or those of all items. */
  collectRegisters(into: Register[], only?: Item): Register[] {
    for (const item of only === undefined ? this.entries.keys : [only]) {
      const plain = this.entries.get(item);
      if (plain) into.push(plain);
      if (!this.listRows) continue;
      for (const { register } of this.listRows.get(item)?.values() ?? []) into.push(register);
    }
    if (this.clears) into.push(this.clears);
    return into;
  }
}

/** The last fact that cleared the set. The deletion of an assignment that was just replaced clears nothing. */
function lastClearAt(clears: Register, moment: Moment): Fact | undefined {
  const last = clears.at(moment);
  if (!last || !deletesAssignment(last)) return last;
  const deletions: Fact[] = [];
  let before: Fact | undefined = last;
  while (before && deletesAssignment(before) && last.time - before.time < REPLACEMENT_WINDOW_MS) {
    deletions.push(before);
    before = clears.at(momentBefore(before));
  }
  return deletions.every((each) => deletesReplacedAssignment(each, before)) ? before : last;
}

/**
 * Only a list's changes are stored, but each import of it asserts all of its rows again. So a row that an
 * event has revoked is held again from the next date at which the list still has it.
 */
function heldByListAt(
  { list, register }: ListRowRegister,
  moment: Moment,
  ending: Fact | undefined,
  lists: ListDates,
): Fact | undefined {
  const row = register.at(moment);
  if (!row?.value || moment.time >= (row.until ?? Infinity)) return undefined;
  if (!ending) return row;
  const next = lists.datesOf(list).firstAfter(ending);
  // A held-back row is already missing from the list, so only the dates before that can restore it.
  const lastSeen = row.value === HELD ? moment : { time: row.time, position: 0 };
  if (!next || isAfter(next, lastSeen)) return undefined;
  return isAfter(next, row) ? { ...row, time: next.time, position: next.position } : row;
}
