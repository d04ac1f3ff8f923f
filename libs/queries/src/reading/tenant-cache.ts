import type { EntityKey, Fact, Position, Standing } from '@whocould/domain';
import type { Checkpoint, Label, StandingKey } from '@whocould/storage';

const MAX_ENTRIES = 200_000;

/** Rows by key. A full map is replaced and never emptied, so whoever was given it can rely on it. */
export class Memo<K, V> {
  known = new Map<K, V>();

  /** A map with at least these keys, as far as they exist. Those not yet known are loaded in one go. */
  covering(
    keys: Iterable<K>,
    load: (absent: K[]) => Promise<Iterable<readonly [K, V]>>,
  ): ReadonlyMap<K, V> | Promise<ReadonlyMap<K, V>> {
    if (this.known.size >= MAX_ENTRIES) this.known = new Map();
    const { known } = this;
    let absent: Set<K> | undefined;
    for (const key of keys) if (!known.has(key)) (absent ??= new Set()).add(key);
    if (!absent) return known;
    return load([...absent]).then((loaded) => {
      for (const [key, value] of loaded) known.set(key, value);
      return known;
    });
  }
}

/** What readers of one tenant share. Within an epoch, rows of these kinds are only ever added. */
export class TenantCache {
  readonly keys = {
    user: new Memo<string, EntityKey>(),
    space: new Memo<string, EntityKey>(),
    group: new Memo<string, EntityKey>(),
  };
  readonly ids = new Memo<EntityKey, string>();
  readonly standings = new Memo<StandingKey, Standing>();
  adoptions: { upTo: Position; facts: readonly Fact[] } = { upTo: 0, facts: [] };

  private labelCount = 0;
  private labels = new Memo<EntityKey, Label[]>();

  constructor(readonly epoch: string) {}

  get size(): number {
    const entries = this.ids.known.size + this.keys.user.known.size + this.labels.known.size;
    return 1 + entries + 8 * this.standings.known.size;
  }

  /** Labels by entity. A reader with an older snapshot gets a memo of its own, to spoil nothing. */
  labelsAt({ labelCount }: Checkpoint): Memo<EntityKey, Label[]> {
    if (labelCount < this.labelCount) return new Memo();
    if (labelCount > this.labelCount) this.labels = new Memo();
    this.labelCount = labelCount;
    return this.labels;
  }
}
