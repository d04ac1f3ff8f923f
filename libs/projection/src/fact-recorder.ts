import {
  type EntityKey,
  type EntityKind,
  type EntityRef,
  type Fact,
  gather,
  isAboutAccess,
  isGrant,
  labelsOf,
  NO_TARGET,
  statementsOf,
  understand,
} from '@whocould/domain';
import type {
  Beginning,
  Checkpoint,
  EventHeader,
  Label,
  LogEntry,
  TenantViews,
} from '@whocould/storage';
import { fingerprintOf } from './fingerprint';
import type { TenantMemory } from './tenant-memory';

interface Rows {
  headers: EventHeader[];
  facts: (Fact & { ordinal: number })[];
  labels: Label[];
}

/** The first half of a batch: turns log entries into facts, labels and searchable headers. */
export class FactRecorder {
  /** The entities that the new facts are about. */
  readonly touched = new Map<EntityKey, EntityKind>();

  constructor(
    private readonly views: TenantViews,
    private readonly memory: TenantMemory,
    public checkpoint: Checkpoint,
  ) {}

  async record(entries: readonly LogEntry[]): Promise<void> {
    const { headers, facts, labels } = await this.absorb(entries);
    await this.views.events.insert(headers);
    await this.views.facts.insert(facts);
    await this.views.labels.insert(labels);
    const beginnings = beginningsIn(headers, this.checkpoint);
    await this.views.beginnings.insert(beginnings);

    const last = entries.at(-1);
    if (!last) return;
    const { watermark, labelCount } = this.checkpoint;
    this.checkpoint = {
      ...this.checkpoint,
      ...beginnings.at(-1),
      position: last.position,
      lastEntry: fingerprintOf(last),
      watermark: Math.max(
        watermark,
        ...headers.map((each) => Math.min(each.time, each.recordedAt)),
      ),
      labelCount: labelCount + labels.length,
    };
  }

  /** Brings only the memory up to date, which is all that is left to do after another projector. */
  async absorb(entries: readonly LogEntry[]): Promise<Rows> {
    const events = entries.map(({ position, recordedAt, event }) => {
      const { changes, time, type, actor, foundBy, notBefore, source, id } = understand(
        JSON.parse(event),
      );
      const header: EventHeader = {
        position,
        time,
        recordedAt,
        type,
        actor,
        foundBy,
        notBefore,
        source,
        id,
      };
      return { header, said: gather(changes, statementsOf), called: gather(changes, labelsOf) };
    });

    const { entities, dossiers } = this.memory;
    const refs: EntityRef[] = [];
    for (const { said } of events) {
      for (const { entity, target } of said) refs.push(entity, target ?? entity);
    }
    await entities.admit(this.views.entities, refs);

    const facts: Rows['facts'] = [];
    const labels: Label[] = [];
    for (const { header, said, called } of events) {
      const { time, position } = header;
      said.forEach((statement, ordinal) => {
        const { attribute, item = '', value = null } = statement;
        const entity = entities.keyOf(statement.entity);
        const target = statement.target ? entities.keyOf(statement.target) : NO_TARGET;
        const fact = { entity, attribute, target, item, value, time, position, ordinal };
        facts.push(fact);
        dossiers.add(fact);
        this.touched.set(entity, statement.entity.kind);
        if (isGrant(fact)) this.touched.set(target, 'space');
      });
      for (const { entity, field, text } of called) {
        labels.push({ entity: entities.keyOf(entity), field, text, time, position });
      }
    }
    return { headers: events.map(({ header }) => header), facts, labels };
  }
}

/** The record's beginning after each event that moves it back. */
function beginningsIn(
  headers: readonly EventHeader[],
  { start, baseline }: Beginning,
): (Beginning & { position: number })[] {
  const moves = [];
  for (const { position, type, time } of headers) {
    const isBaseline = type === 'snapshot.taken' && time < baseline;
    if (!isBaseline && (time >= start || !isAboutAccess(type))) continue;
    [start, baseline] = [Math.min(start, time), isBaseline ? time : baseline];
    moves.push({ position, start, baseline });
  }
  return moves;
}
