import {
  type EntityRef,
  type Fact,
  fastFlatMap,
  type LabelDraft,
  NO_TARGET,
  type FactDraft,
  type Moment,
} from '@whocould/domain';
import type { EventCatalog, EventChange } from '@whocould/events';
import type { EventHeader, LogEntry, NewLabel, Retraction, Use } from '@whocould/storage';
import type { EntityKeyRegistry } from './entity-key-registry';

/** What one log entry says, before its entities have keys. */
export interface DecodedEvent {
  readonly header: EventHeader;
  readonly factDrafts: readonly FactDraft[];
  readonly labels: readonly LabelDraft[];
  readonly retraction: Retraction | undefined;
  readonly use: Use | undefined;
}

export function decodeEntry(
  { position, recordedAt, event }: LogEntry,
  catalog: EventCatalog,
): DecodedEvent {
  const { changes, time, type, actor, foundBy, notBefore, source, id } = catalog.parser.parse(
    JSON.parse(event),
  );
  const [first] = changes;
  return {
    header: {
      position,
      time,
      recordedAt,
      type,
      actor,
      foundBy,
      notBefore,
      source,
      id,
      retractedAt: null,
    },
    factDrafts: fastFlatMap(changes, (change) => catalog.factsOf(change, source)),
    labels: fastFlatMap(changes, (change) => catalog.labelsOf(change)),
    retraction: first?.type === 'event.retracted' ? { ...first.data, position } : undefined,
    use: toUse(changes.at(-1), { time, position }),
  };
}

/** An event reports at most one act, as its last change. */
function toUse(change: EventChange | undefined, moment: Moment): Use | undefined {
  if (change?.type !== 'access.used') return undefined;
  const { user, space = null, action, resource = null } = change.data;
  return { user, space, action, resource, ...moment };
}

export function collectEntityRefs(events: readonly DecodedEvent[]): EntityRef[] {
  const refs: EntityRef[] = [];
  for (const { factDrafts } of events) {
    for (const { entity, target } of factDrafts) refs.push(entity, target ?? entity);
  }
  return refs;
}

export function toFact(
  draft: FactDraft,
  { time, position }: EventHeader,
  ordinal: number,
  keys: EntityKeyRegistry,
): Fact & { ordinal: number } {
  const { attribute, item = '', value = null, until = null, basis = null } = draft;
  const entity = keys.keyOf(draft.entity);
  const target = draft.target ? keys.keyOf(draft.target) : NO_TARGET;
  return {
    entity,
    attribute,
    target,
    item,
    value,
    until,
    basis,
    retractedAt: null,
    time,
    position,
    ordinal,
  };
}

/** If one event labels an entity twice, as a Qlik list may, the last label wins. */
export function toLabelRows({ header, labels }: DecodedEvent, keys: EntityKeyRegistry): NewLabel[] {
  const { time, position } = header;
  const rows = labels.map(({ entity, field, text }): NewLabel => {
    return {
      entity: keys.keyOf(entity),
      kind: entity.kind,
      field,
      text,
      time,
      position,
      retractedAt: null,
    };
  });
  if (rows.length < 2) return rows;
  return [...new Map(rows.map((row) => [`${row.entity} ${row.field}`, row])).values()];
}
