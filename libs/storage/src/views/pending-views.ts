import {
  type EntityKey,
  type EntityKind,
  type EntityRef,
  type Fact,
  getOrAdd,
  type Moment,
  type Position,
  TENANT,
  undoes,
} from '@whocould/domain';
import { type Entity, EntityTable } from './entity-table';
import { FactTable } from './fact-table';
import { type Label, LabelTable } from './label-table';
import { TenantViews } from './tenant-views';

/** Beyond any real key, so that pages of one answer agree while the ledger moves on. */
const FIRST_PENDING_KEY = 2 ** 40;

/**
 * The views up to a position, plus entities, facts and labels that are inserted only into memory.
 * Those must have later positions than any stored. The access view knows nothing of them.
 */
export class PendingViews extends TenantViews {
  override readonly entities = new PendingEntities(this.session, this.tenant);
  override readonly facts: PendingFacts;
  override readonly labels: PendingLabels;

  constructor({ session, tenant, checkpoint }: TenantViews, base: Position, end: Position) {
    super(session, tenant, { ...checkpoint, position: end });
    this.facts = Object.assign(new PendingFacts(session, tenant), {
      base,
      entities: this.entities,
    });
    this.labels = Object.assign(new PendingLabels(session, tenant), { base });
  }
}

class PendingEntities extends EntityTable {
  private readonly added: Entity[] = [];

  override insert(entities: readonly Entity[]): Promise<void> {
    for (const entity of entities) this.added.push(entity);
    return Promise.resolve();
  }

  override async find(refs: readonly EntityRef[]): Promise<Entity[]> {
    const wanted = new Set(refs.map(({ kind, id }) => `${kind} ${id}`));
    return [
      ...(await super.find(refs)),
      ...this.added.filter(({ kind, id }) => wanted.has(`${kind} ${id}`)),
    ];
  }

  override async withKeys(keys: readonly EntityKey[]): Promise<Entity[]> {
    return [
      ...(await super.withKeys(keys)),
      ...keys.flatMap((key) => this.added[key - FIRST_PENDING_KEY] ?? []),
    ];
  }

  override async ofKind(kind: EntityKind): Promise<Pick<Entity, 'key' | 'id'>[]> {
    return [...(await super.ofKind(kind)), ...this.added.filter((each) => each.kind === kind)];
  }

  override nextKey(): Promise<EntityKey> {
    return Promise.resolve(FIRST_PENDING_KEY + this.added.length);
  }
}

class PendingFacts extends FactTable {
  declare readonly base: Position;
  declare readonly entities: EntityTable;
  private readonly byEntity = new Map<EntityKey, Fact[]>();
  private readonly byTarget = new Map<EntityKey, Fact[]>();

  override insert(facts: readonly Fact[]): Promise<void> {
    for (const fact of facts) {
      getOrAdd(this.byEntity, fact.entity, () => []).push(fact);
      getOrAdd(this.byTarget, fact.target, () => []).push(fact);
    }
    return Promise.resolve();
  }

  override async about(
    keys: readonly EntityKey[],
    _upTo: Position,
    space?: EntityKey,
  ): Promise<Fact[]> {
    return [
      ...(await super.about(keys, this.base, space)),
      ...keys.flatMap((key) => this.byEntity.get(key) ?? []),
    ];
  }

  override async adoptions(after: Position): Promise<Fact[]> {
    const added = this.byEntity
      .get(TENANT)
      ?.filter(({ attribute }) => attribute === 'edition' || attribute === 'inline-policy');
    return [...(await super.adoptions(after, this.base)), ...(added ?? [])];
  }

  override async firstReferences(keys: readonly EntityKey[]): Promise<Map<EntityKey, Moment>> {
    const moments = await super.firstReferences(keys, this.base);
    for (const fact of keys.flatMap((key) => this.byTarget.get(key) ?? [])) {
      const first = moments.get(fact.target);
      if (!first || undoes(first, fact)) moments.set(fact.target, fact);
    }
    return moments;
  }

  override async referrers(keys: readonly EntityKey[]): Promise<Pick<Entity, 'key' | 'kind'>[]> {
    const added = keys.flatMap((key) => this.byTarget.get(key) ?? []).map(({ entity }) => entity);
    return [...(await super.referrers(keys)), ...(await this.entities.withKeys(added))];
  }
}

class PendingLabels extends LabelTable {
  declare readonly base: Position;
  private readonly added: Label[] = [];

  override insert(labels: readonly Label[]): Promise<void> {
    for (const label of labels) this.added.push(label);
    return Promise.resolve();
  }

  override async of(keys: readonly EntityKey[]): Promise<Label[]> {
    const [wanted, stored] = [new Set(keys), await super.of(keys)];
    return [
      ...stored.filter(({ position }) => position <= this.base),
      ...this.added.filter(({ entity }) => wanted.has(entity)),
    ];
  }
}
