import { type EntityKey, getOrAdd, parseResourceSpaceId } from '@whocould/domain';
import type { MarkRow } from '@whocould/storage';
import type { EntityKeyRegistry } from './entity-key-registry';
import type { DecodedEvent } from './event-rows';

const MAX_REMEMBERED = 200_000;

/** Marks each space with the roles given in it. It remembers what it has marked, which spares most writes. */
export class RoleMarks {
  size = 0;
  private readonly spacesByRole = new Map<string, Set<EntityKey>>();

  takeNew(events: readonly DecodedEvent[], keys: EntityKeyRegistry): MarkRow[] {
    if (this.size > MAX_REMEMBERED) {
      this.spacesByRole.clear();
      this.size = 0;
    }
    const rows: MarkRow[] = [];
    for (const { factDrafts } of events) {
      for (const { entity, attribute, target, item = '', value } of factDrafts) {
        if ((attribute !== 'role' && attribute !== 'share') || !value || !target) continue;
        const space = keys.keyOf(
          attribute === 'role' ? target : { kind: 'space', id: parseResourceSpaceId(entity.id) },
        );
        const marked = getOrAdd(this.spacesByRole, item, () => new Set<EntityKey>());
        if (marked.has(space)) continue;
        marked.add(space);
        rows.push({ entity: space, mark: `role ${item}` });
      }
    }
    this.size += rows.length;
    return rows;
  }
}
