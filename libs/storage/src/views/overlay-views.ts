import {
  type EntityKey,
  type EntityKind,
  type EntityRef,
  type EventIdentity,
  type Fact,
  getOrAdd,
  identityKey,
  isAfter,
  isEffectiveAt,
  type Moment,
  type Position,
  TENANT,
} from '@whocould/domain';
import { type Entity, EntityTable } from './entity-table';
import { type EventHeader, EventTable } from './event-table';
import { FactTable } from './fact-table';
import { type Label, LabelTable } from './label-table';
import { type RetractedEvent, type Retraction, RetractionTable } from './retraction-table';
import { TenantViews } from './tenant-views';

/** Above any stored key, so that these keys stay the same between pages while real entities are added. */
const FIRST_PENDING_KEY = 2 ** 40;

/** The state that the in-memory tables share. */
class Overlay {
  /** Maps an event's position to the position of its pending retraction. */
  readonly retracted = new Map<Position, Position>();

  constructor(readonly base: Position) {}

  /** Applies the pending retractions to a row, and ignores stored retractions after the base position. */
  applyRetractions<Row extends { position: Position; retractedAt: Position | null }>(
    row: Row,
  ): Row {
    const stored = (row.retractedAt ?? Infinity) <= this.base ? row.retractedAt : null;
    const retractedAt = stored ?? this.retracted.get(row.position) ?? null;
    return retractedAt === row.retractedAt ? row : { ...row, retractedAt };
  }
}

/**
 * The stored views up to a position, plus pending events that exist only in memory, for simulations. Their
 * positions must be later than any stored one. The access view does not include them.
 */
export class OverlayViews extends TenantViews {
  override readonly entities = new PendingEntities(this.session, this.tenant);
  override readonly events: PendingEvents;
  override readonly retractions: PendingRetractions;
  override readonly facts: PendingFacts;
  override readonly labels: PendingLabels;

  constructor({ session, tenant, offset }: TenantViews, base: Position, end: Position) {
    super(session, tenant, { ...offset, position: end });
    const shared = { overlay: new Overlay(base), entities: this.entities };
    this.events = Object.assign(new PendingEvents(session, tenant), shared);
    this.retractions = Object.assign(new PendingRetractions(session, tenant), shared);
    this.facts = Object.assign(new PendingFacts(session, tenant), shared);
    this.labels = Object.assign(new PendingLabels(session, tenant), shared);
  }
}

class PendingEvents extends EventTable {
  declare readonly overlay: Overlay;
  private readonly added = new Map<string, EventHeader[]>();

  override insert(headers: readonly EventHeader[]): Promise<void> {
    for (const header of headers) getOrAdd(this.added, identityKey(header), () => []).push(header);
    return Promise.resolve();
  }

  override async findByIdentities(events: readonly EventIdentity[]): Promise<EventHeader[]> {
    const stored = await super.findByIdentities(events);
    return [
      ...stored.filter(({ position }) => position <= this.overlay.base),
      ...events.flatMap((event) => this.added.get(identityKey(event)) ?? []),
    ].map((header) => this.overlay.applyRetractions(header));
  }

  override retract(events: readonly RetractedEvent[]): Promise<void> {
    for (const { position, retractedAt } of events)
      this.overlay.retracted.set(position, retractedAt);
    return Promise.resolve();
  }
}

class PendingRetractions extends RetractionTable {
  declare readonly overlay: Overlay;
  private readonly added = new Map<string, Retraction[]>();

  override insert(rows: readonly Retraction[]): Promise<void> {
    for (const row of rows) getOrAdd(this.added, identityKey(row), () => []).push(row);
    return Promise.resolve();
  }

  override async findByEvents(events: readonly EventIdentity[]): Promise<Retraction[]> {
    return [
      ...(await super.findByEvents(events)).filter(({ position }) => position <= this.overlay.base),
      ...events.flatMap((event) => this.added.get(identityKey(event)) ?? []),
    ];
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

  override async findByKeys(keys: readonly EntityKey[]): Promise<Entity[]> {
    return [
      ...(await super.findByKeys(keys)),
      ...keys.flatMap((key) => this.added[key - FIRST_PENDING_KEY] ?? []),
    ];
  }

  override async findByKind(kind: EntityKind): Promise<Pick<Entity, 'key' | 'id'>[]> {
    return [...(await super.findByKind(kind)), ...this.added.filter((each) => each.kind === kind)];
  }

  override nextKey(): Promise<EntityKey> {
    return Promise.resolve(FIRST_PENDING_KEY + this.added.length);
  }
}

class PendingFacts extends FactTable {
  declare readonly overlay: Overlay;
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

  override retract(): Promise<void> {
    return Promise.resolve();
  }

  override async findByEntities(
    keys: readonly EntityKey[],
    _upTo: Position,
    space?: EntityKey,
  ): Promise<Fact[]> {
    return [
      ...(await super.findByEntities(keys, this.overlay.base, space)),
      ...keys.flatMap((key) => this.byEntity.get(key) ?? []),
    ].map((fact) => this.overlay.applyRetractions(fact));
  }

  override async findAdoptions(after: Position): Promise<Fact[]> {
    const added = this.byEntity
      .get(TENANT)
      ?.filter(({ attribute }) => attribute === 'edition' || attribute === 'inline-policy');
    const stored = await super.findAdoptions(after, this.overlay.base);
    return [...stored, ...(added ?? [])].map((fact) => this.overlay.applyRetractions(fact));
  }

  override async findFirstReferences(keys: readonly EntityKey[]): Promise<Map<EntityKey, Moment>> {
    const { base, retracted } = this.overlay;
    const moments = await super.findFirstReferences(keys, base);
    const gone = [...moments].flatMap(([key, { position }]) =>
      retracted.has(position) ? key : [],
    );
    if (gone.length > 0) {
      for (const key of gone) moments.delete(key);
      const next = await super.findFirstReferences(gone, base, [...retracted.keys()]);
      for (const [key, moment] of next) moments.set(key, moment);
    }
    for (const fact of keys.flatMap((key) => this.byTarget.get(key) ?? [])) {
      if (retracted.has(fact.position)) continue;
      const first = moments.get(fact.target);
      if (!first || isAfter(first, fact)) moments.set(fact.target, fact);
    }
    return moments;
  }

  override async findReferrers(
    keys: readonly EntityKey[],
  ): Promise<Pick<Entity, 'key' | 'kind'>[]> {
    const added = keys.flatMap((key) => this.byTarget.get(key) ?? []).map(({ entity }) => entity);
    return [...(await super.findReferrers(keys)), ...(await this.entities.findByKeys(added))];
  }
}

class PendingLabels extends LabelTable {
  declare readonly overlay: Overlay;
  private readonly added: Label[] = [];

  override insert(labels: readonly Label[]): Promise<void> {
    for (const label of labels) this.added.push(label);
    return Promise.resolve();
  }

  /** Labels are not retracted here, so that a simulation can still show the names of what it removes. */
  override retract(): Promise<void> {
    return Promise.resolve();
  }

  override async findByEntities(keys: readonly EntityKey[]): Promise<Label[]> {
    const wanted = new Set(keys);
    const stored = await super.findByEntities(keys);
    return [
      ...stored.flatMap((label) =>
        isEffectiveAt(label, this.overlay.base) ? { ...label, retractedAt: null } : [],
      ),
      ...this.added.filter(({ entity }) => wanted.has(entity)),
    ];
  }
}
