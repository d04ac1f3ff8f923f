import type { EntityKey, Fact, Position, Standing } from '@whocould/domain';
import type { Checkpoint, Label, StandingKey } from '@whocould/storage';

const MAX_ENTRIES = 200_000;

/** A map that starts afresh when full. What it holds is cheap to read again. */
class BoundedMap<K, V> extends Map<K, V> {
  override set(key: K, value: V): this {
    if (this.size >= MAX_ENTRIES) this.clear();
    return super.set(key, value);
  }
}

/** What readers of one tenant share. Within an epoch, rows of these kinds are only ever added. */
export class TenantCache {
  readonly keys = {
    user: new BoundedMap<string, EntityKey>(),
    space: new BoundedMap<string, EntityKey>(),
    group: new BoundedMap<string, EntityKey>(),
  };
  readonly ids = new BoundedMap<EntityKey, string>();
  readonly standings = new BoundedMap<StandingKey, Standing>();
  adoptions: { upTo: Position; facts: readonly Fact[] } = { upTo: 0, facts: [] };

  private labelCount = 0;
  private labels = new BoundedMap<EntityKey, Label[]>();

  constructor(readonly epoch: string) {}

  get size(): number {
    return 1 + this.ids.size + this.keys.user.size + this.labels.size + 8 * this.standings.size;
  }

  /** Labels by entity. A reader with an older snapshot gets a map of its own, to spoil nothing. */
  labelsAt({ labelCount }: Checkpoint): Map<EntityKey, Label[]> {
    if (labelCount < this.labelCount) return new Map();
    if (labelCount > this.labelCount) this.labels = new BoundedMap();
    this.labelCount = labelCount;
    return this.labels;
  }
}

/** Looks up many keys, loading those that the cache lacks in one go. */
export async function throughCache<K, V>(
  cache: Map<K, V>,
  keys: Iterable<K>,
  load: (absent: K[]) => Promise<Iterable<readonly [K, V]>>,
): Promise<Map<K, V>> {
  const found = new Map<K, V>();
  const absent = new Set<K>();
  for (const key of keys) {
    const value = cache.get(key);
    if (value === undefined) absent.add(key);
    else found.set(key, value);
  }
  if (absent.size === 0) return found;
  for (const [key, value] of await load([...absent])) {
    cache.set(key, value);
    found.set(key, value);
  }
  return found;
}
