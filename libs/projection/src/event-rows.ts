import {
  type EntityRef,
  type Fact,
  gather,
  type LabelStatement,
  NO_TARGET,
  type Statement,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { EventHeader, Label, LogEntry, Retraction } from '@whocould/storage';
import type { EntityKeys } from './entity-keys';

/** What one log entry says, before its entities have keys. */
export interface ReadEvent {
  readonly header: EventHeader;
  readonly statements: readonly Statement[];
  readonly labels: readonly LabelStatement[];
  readonly retraction: Retraction | undefined;
}

export function readEvent(
  { position, recordedAt, event }: LogEntry,
  catalog: EventCatalog,
): ReadEvent {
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
    statements: gather(changes, (change) => catalog.factsOf(change, source)),
    labels: gather(changes, (change) => catalog.labelsOf(change)),
    retraction: first?.type === 'event.retracted' ? { ...first.data, position } : undefined,
  };
}

export function entitiesIn(events: readonly ReadEvent[]): EntityRef[] {
  const refs: EntityRef[] = [];
  for (const { statements } of events) {
    for (const { entity, target } of statements) refs.push(entity, target ?? entity);
  }
  return refs;
}

export function factOf(
  statement: Statement,
  { time, position }: EventHeader,
  ordinal: number,
  keys: EntityKeys,
): Fact & { ordinal: number } {
  const { attribute, item = '', value = null, until = null, basis = null } = statement;
  const entity = keys.keyOf(statement.entity);
  const target = statement.target ? keys.keyOf(statement.target) : NO_TARGET;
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

/** Where one event names something twice, as a list of Qlik's may, the last name counts. */
export function labelRowsOf({ header, labels }: ReadEvent, keys: EntityKeys): Label[] {
  const { time, position } = header;
  const rows = labels.map(({ entity, field, text }): Label => {
    return { entity: keys.keyOf(entity), field, text, time, position, retractedAt: null };
  });
  if (rows.length < 2) return rows;
  return [...new Map(rows.map((row) => [`${row.entity} ${row.field}`, row])).values()];
}
