import { getOrAdd } from '../collections';
import { type Fact, HELD, isListed, later, type Moment, undoes } from '../facts/fact';
import { listNameOf } from '../facts/list-basis';
import { Register } from './register';

/** When each of a tenant's lists was taken. */
export interface ListDates {
  datesOf(list: string): Register;
}

interface ListedRow {
  readonly list: string;
  readonly register: Register;
}

/** Things that are given and taken one by one, or cleared all at once: roles and memberships. */
export class RevocableSet<Item> {
  private readonly entries = new Map<Item, Register>();
  /** By item, then by basis. */
  private listed: Map<Item, Map<string, ListedRow>> | undefined;
  private clearings: Register | undefined;

  /** Everything that was ever given or taken. */
  get items(): Iterable<Item> {
    return this.entries.keys();
  }

  has(item: Item): boolean {
    return this.entries.has(item);
  }

  /** The register that a fact about the item belongs in. */
  entry(item: Item, fact: Fact): Register {
    const plain = getOrAdd(this.entries, item, () => new Register());
    const { basis } = fact;
    if (basis === null || !isListed(fact)) return plain;
    this.listed ??= new Map();
    const rows = getOrAdd(this.listed, item, () => new Map<string, ListedRow>());
    return getOrAdd(rows, basis, () => ({ list: listNameOf(basis), register: new Register() }))
      .register;
  }

  clearing(): Register {
    return (this.clearings ??= new Register());
  }

  /** The fact by which the item is held, unless `ending` (a deletion, say) came after it. */
  heldAt(item: Item, moment: Moment, ending: Fact | undefined, lists: ListDates): Fact | undefined {
    const plain = this.entries.get(item);
    const fact = plain?.unexpiredAt(moment);
    if (fact?.value !== HELD && !this.listed) return undefined;
    const cleared = later(ending, this.clearings?.at(moment));
    if (fact?.value === HELD && !undoes(cleared, fact)) return fact;
    for (const row of this.listed?.get(item)?.values() ?? []) {
      const held = listedAt(row, moment, later(cleared, plain?.revocationAt(moment)), lists);
      if (held) return held;
    }
    return undefined;
  }

  /** Adds the registers that bear on one item, or on any. */
  collectRegisters(into: Register[], only?: Item): Register[] {
    for (const item of only === undefined ? this.entries.keys() : [only]) {
      const plain = this.entries.get(item);
      if (plain) into.push(plain);
      for (const { register } of this.listed?.get(item)?.values() ?? []) into.push(register);
    }
    if (this.clearings) into.push(this.clearings);
    return into;
  }
}

/**
 * Only a list's changes are stored, but each of its dates says all of its rows again. So a row that
 * an event has ended is held again from the next date at which the list still has it.
 */
function listedAt(
  { list, register }: ListedRow,
  moment: Moment,
  ending: Fact | undefined,
  lists: ListDates,
): Fact | undefined {
  const row = register.at(moment);
  if (!row?.value || moment.time >= (row.until ?? Infinity)) return undefined;
  if (!ending) return row;
  const next = lists.datesOf(list).firstAfter(ending);
  // A row that is held back was last seen at an earlier date.
  const lastSeen = row.value === HELD ? moment : { time: row.time, position: 0 };
  if (!next || undoes(next, lastSeen)) return undefined;
  return undoes(next, row) ? { ...row, time: next.time, position: next.position } : row;
}
