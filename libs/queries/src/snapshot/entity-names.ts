import {
  isEffectiveAt,
  type EntityKey,
  compareMoments,
  type LabelField,
  type Position,
  ensureDefined,
  type ValidTime,
} from '@whocould/domain';
import type { Label, TenantViews } from '@whocould/storage';
import type { SpaceFields, UserFields } from '../responses/shared-schemas';
import type { TenantCache } from './tenant-cache';

/** The ids of some entities, and what they were called through time. */
export class EntityNames {
  private constructor(
    private readonly ids: ReadonlyMap<EntityKey, string>,
    private readonly labels: ReadonlyMap<EntityKey, readonly Label[]>,
    private readonly position: Position,
  ) {}

  static async load(
    views: TenantViews,
    cache: TenantCache,
    keys: readonly EntityKey[],
    position: Position,
  ): Promise<EntityNames> {
    const { known: knownIds } = cache.ids;
    const { known: knownLabels } = cache.forRevision(views.offset).labels;
    if (keys.every((key) => knownLabels.has(key) && knownIds.has(key)))
      return new EntityNames(knownIds, knownLabels, position);
    const ids = await cache.ids.getOrLoad(keys, async (missingKeys) =>
      (await views.entities.findByKeys(missingKeys)).map(({ key, id }) => [key, id] as const),
    );
    const labels = await cache
      .forRevision(views.offset)
      .labels.getOrLoad(keys, async (missingKeys) => {
        const byEntity = new Map(missingKeys.map((key): [EntityKey, Label[]] => [key, []]));
        const loaded = (await views.labels.findByEntities(missingKeys)).sort(compareMoments);
        for (const label of loaded) byEntity.get(label.entity)?.push(label);
        return byEntity;
      });
    return new EntityNames(ids, labels, position);
  }

  /** The same names, as they were known at an earlier position. */
  knownAt(position: Position): EntityNames {
    return new EntityNames(this.ids, this.labels, position);
  }

  id(key: EntityKey): string {
    return ensureDefined(this.ids.get(key), 'the id of an entity');
  }

  /** The label at that time or, where it had none yet, its first. */
  label(key: EntityKey, at: ValidTime, field: LabelField = 'name'): string | null {
    let text: string | null = null;
    for (const label of this.labels.get(key) ?? []) {
      if (label.field !== field || !isEffectiveAt(label, this.position)) continue;
      if (text !== null && label.time > at) break;
      text = label.text;
    }
    return text || null;
  }

  /** All labels, including retracted ones and those recorded after this position. */
  allLabels(key: EntityKey): readonly Label[] {
    return this.labels.get(key) ?? [];
  }

  allNames(key: EntityKey): string[] {
    return (this.labels.get(key) ?? [])
      .filter((label) => label.field === 'name' && isEffectiveAt(label, this.position))
      .map(({ text }) => text);
  }

  user(key: EntityKey, at: ValidTime): UserFields {
    return {
      user: this.id(key),
      userName: this.label(key, at),
      userEmail: this.label(key, at, 'email'),
    };
  }

  space(key: EntityKey, at: ValidTime): SpaceFields {
    return { space: this.id(key), spaceName: this.label(key, at) };
  }
}
