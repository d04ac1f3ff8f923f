import { getOrAdd } from '../collections';
import {
  deletesAssignment,
  deletesReplacedAssignment,
  isSameAssignment,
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
    let fact = plain?.unexpiredAt(moment);
    if (fact?.value !== HELD && !this.listRows) return undefined;
    let clear = this.clears?.at(moment);
    if (this.clears && clear && deletesAssignment(clear)) {
      const { set = clear, ignored = [] } = findReplacement(this.clears, clear) ?? {};
      clear = set;
      for (const { position } of ignored)
        if (fact?.position === position) fact = plain?.unexpiredAt(momentBefore(fact));
    }
    const cleared = laterFact(ending, clear);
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

/**
 * If the set was last cleared by the deletion of an assignment that had just been replaced: the fact that set
 * the replacement, and the later ones about deleted assignments, which do not count.
 */
function findReplacement(clears: Register, last: Fact): { set: Fact; ignored: Fact[] } | undefined {
  const ignored: Fact[] = [];
  let fact: Fact | undefined = last;
  while (fact && last.time - fact.time < REPLACEMENT_WINDOW_MS) {
    const set: Fact = fact;
    if (!deletesAssignment(set) && !ignored.some((each) => isSameAssignment(each, set)))
      return deletesReplacedAssignment(last, set) ? { set, ignored } : undefined;
    ignored.push(set);
    fact = clears.at(momentBefore(set));
  }
  return undefined;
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
