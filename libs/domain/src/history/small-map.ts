/** Up to this size, a search of the keys is quicker than hashing. */
const MAX_SEARCHED = 8;
const NONE: readonly unknown[] = [];

/** A map to which entries are only added. Histories hold millions with one or two, where a `Map` is slow and large. */
export class SmallMap<Key, Value> {
  /** In order of addition. */
  keys = NONE as Key[];
  values = NONE as Value[];
  private index: Map<Key, Value> | undefined;

  get(key: Key): Value | undefined {
    if (this.index) return this.index.get(key);
    const { keys } = this;
    for (let place = 0; place < keys.length; place++) {
      if (keys[place] === key) return this.values[place];
    }
    return undefined;
  }

  getOrAdd(key: Key, make: () => Value): Value {
    const known = this.get(key);
    if (known !== undefined) return known;
    const value = make();
    if (this.keys.length === 0) {
      // A first `push` would reserve room for 17 items.
      this.keys = [key];
      this.values = [value];
      return value;
    }
    this.keys.push(key);
    this.values.push(value);
    if (this.index) this.index.set(key, value);
    else if (this.keys.length > MAX_SEARCHED)
      this.index = new Map(this.keys.map((each, place) => [each, this.values[place] as Value]));
    return value;
  }
}
