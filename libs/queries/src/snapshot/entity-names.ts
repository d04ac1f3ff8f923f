import {
  isEffectiveAt,
  type EntityKey,
  compareMoments,
  getOrAdd,
  type LabelField,
  type Position,
  ensureDefined,
  type ValidTime,
} from '@whocould/domain';
import type { Label, TenantViews } from '@whocould/storage';
import type { SpaceFields, UserFields } from '../responses/shared-schemas';
import type { NamedEntity, TenantCache } from './tenant-cache';

/** The ids of some entities, and what they were called through time. */
export class EntityNames {
  private constructor(
    private readonly entities: ReadonlyMap<EntityKey, NamedEntity>,
    private readonly position: Position,
  ) {}

  static async load(
    views: TenantViews,
    cache: TenantCache,
    keys: readonly EntityKey[],
    position: Position,
  ): Promise<EntityNames> {
    const found = cache.forRevision(views.offset).names.getOrLoad(keys, async (missing) => {
      const entities = await views.entities.findByKeys(missing);
      const labels = new Map<EntityKey, Label[]>();
      for (const label of (await views.labels.findByEntities(missing)).sort(compareMoments))
        getOrAdd(labels, label.entity, () => []).push(label);
      return entities.map(
        ({ key, id }) => [key, toNamedEntity(id, labels.get(key) ?? [])] as const,
      );
    });
    return new EntityNames(found instanceof Promise ? await found : found, position);
  }

  /** The same names, as they were known at an earlier position. */
  knownAt(position: Position): EntityNames {
    return new EntityNames(this.entities, position);
  }

  id(key: EntityKey): string {
    return this.entity(key).id;
  }

  /** The label at that time or, where it had none yet, its first. */
  label(key: EntityKey, at: ValidTime, field: LabelField = 'name'): string | null {
    let text: string | null = null;
    for (const label of this.allLabels(key)) {
      if (label.field !== field || !isEffectiveAt(label, this.position)) continue;
      if (text !== null && label.time > at) break;
      text = label.text;
    }
    return text || null;
  }

  /** All labels, including retracted ones and those recorded after this position. */
  allLabels(key: EntityKey): readonly Label[] {
    return this.entities.get(key)?.labels ?? [];
  }

  allNames(key: EntityKey): string[] {
    return this.allLabels(key)
      .filter((label) => label.field === 'name' && isEffectiveAt(label, this.position))
      .map(({ text }) => text);
  }

  user(key: EntityKey, at: ValidTime): UserFields {
    const { id, name, email, settledAt } = this.entity(key);
    return settledAt <= this.position
      ? { user: id, userName: name, userEmail: email }
      : { user: id, userName: this.label(key, at), userEmail: this.label(key, at, 'email') };
  }

  space(key: EntityKey, at: ValidTime): SpaceFields {
    const { id, name, settledAt } = this.entity(key);
    return { space: id, spaceName: settledAt <= this.position ? name : this.label(key, at) };
  }

  private entity(key: EntityKey): NamedEntity {
    return ensureDefined(this.entities.get(key), 'the id of an entity');
  }
}

function toNamedEntity(id: string, labels: readonly Label[]): NamedEntity {
  const textOf = (wanted: LabelField): string | undefined =>
    labels.find(({ field }) => field === wanted)?.text;
  const first = { name: textOf('name'), email: textOf('email') };
  const isConstant = labels.every(
    ({ field, text, retractedAt }) => text === first[field] && retractedAt === null,
  );
  const last = labels.reduce((most, { position }) => Math.max(most, position), 0);
  const textOrNull = (text = ''): string | null => (text === '' ? null : text);
  return {
    id,
    labels,
    name: textOrNull(first.name),
    email: textOrNull(first.email),
    settledAt: isConstant ? last : Infinity,
  };
}
