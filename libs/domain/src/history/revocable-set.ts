import { getOrAdd } from '../collections';
import { type Fact, HELD, type Moment, undoes } from '../facts/fact';
import { Register } from './register';

/** Things that are given and taken one by one, or cleared all at once: roles and memberships. */
export class RevocableSet<Item> {
  private readonly entries = new Map<Item, Register>();
  private clearings: Register | undefined;

  /** Everything that was ever given or taken. */
  get items(): Iterable<Item> {
    return this.entries.keys();
  }

  entry(item: Item): Register {
    return getOrAdd(this.entries, item, () => new Register());
  }

  clearing(): Register {
    return (this.clearings ??= new Register());
  }

  /** The fact by which the item is held, unless `ending` (a deletion, say) came after it. */
  heldAt(item: Item, moment: Moment, ending: Fact | undefined): Fact | undefined {
    const fact = this.entries.get(item)?.at(moment);
    if (fact?.value !== HELD) return undefined;
    return undoes(ending, fact) || undoes(this.clearings?.at(moment), fact) ? undefined : fact;
  }

  /** Adds the registers that bear on one item, or on any. */
  collectRegisters(into: Register[], item?: Item): Register[] {
    if (item !== undefined) into.push(this.entry(item));
    else for (const register of this.entries.values()) into.push(register);
    if (this.clearings) into.push(this.clearings);
    return into;
  }
}
