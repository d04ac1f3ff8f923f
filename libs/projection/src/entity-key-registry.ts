import {
  type EntityKey,
  type EntityKind,
  type EntityRef,
  FIXED_ENTITIES,
  getOrAdd,
  ensureDefined,
} from '@whocould/domain';
import type { Entity, EntityTable } from '@whocould/storage';

const MAX_CACHED_KEYS = 500_000;

/** Gives each entity its key, on first mention. */
export class EntityKeyRegistry {
  size = 0;
  private readonly keys = new Map<EntityKind, Map<string, EntityKey>>();
  private next: EntityKey | undefined;

  /** Loads or assigns a key for each reference, so that `keyOf` works for it. Returns the new entities. */
  async ensureKeys(table: EntityTable, refs: readonly EntityRef[]): Promise<Entity[]> {
    if (this.size > MAX_CACHED_KEYS) {
      this.keys.clear();
      this.size = 0;
    }
    this.next ??= await table.nextKey();
    const unknown = FIXED_ENTITIES.concat(refs).filter((ref) => this.find(ref) === undefined);
    if (unknown.length === 0) return [];
    // If every key is in memory, as during a first import, there is no need to wait for the database.
    if (this.size < this.next)
      for (const entity of await table.find(unknown)) this.addToCache(entity);

    const added: Entity[] = [];
    for (const ref of unknown) {
      if (this.find(ref) === undefined) added.push(this.addToCache({ ...ref, key: this.next++ }));
    }
    await table.insert(added);
    return added;
  }

  /** Another projector may have handed out keys since. */
  resetNextKey(): void {
    this.next = undefined;
  }

  keyOf(ref: EntityRef): EntityKey {
    return ensureDefined(this.find(ref), 'the key of an admitted entity');
  }

  private find({ kind, id }: EntityRef): EntityKey | undefined {
    return this.keys.get(kind)?.get(id);
  }

  private addToCache(entity: Entity): Entity {
    const keys = getOrAdd(this.keys, entity.kind, () => new Map<string, EntityKey>());
    if (!keys.has(entity.id)) this.size++;
    keys.set(entity.id, entity.key);
    return entity;
  }
}
