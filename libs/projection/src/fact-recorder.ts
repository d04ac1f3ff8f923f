import {
  type EntityKey,
  type EntityKind,
  type Fact,
  isGrant,
  OBSERVATION_ATTRIBUTES,
  TYPES_NOT_ABOUT_ACCESS,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type {
  Beginning,
  Checkpoint,
  Entity,
  EventHeader,
  Label,
  LogEntry,
  TenantViews,
} from '@whocould/storage';
import { entitiesIn, factOf, labelRowsOf, type ReadEvent, readEvent } from './event-rows';
import { fingerprintOf } from './fingerprint';
import { type EntryReader, RetractionRecorder } from './retraction-recorder';
import type { TenantMemory } from './tenant-memory';

interface Rows {
  readonly events: ReadEvent[];
  /** Those that no earlier event had named. */
  readonly entities: Entity[];
  readonly facts: (Fact & { ordinal: number })[];
  readonly labels: Label[];
}

/** The first half of a batch: turns log entries into facts, labels and searchable headers. */
export class FactRecorder {
  /** The entities that the new facts are about. */
  readonly touched = new Map<EntityKey, EntityKind>();
  readonly retractions: RetractionRecorder;
  private isBeginningInDoubt = false;

  constructor(
    private readonly views: TenantViews,
    private readonly memory: TenantMemory,
    public checkpoint: Checkpoint,
    private readonly catalog: EventCatalog,
    readEntries: EntryReader,
  ) {
    this.retractions = new RetractionRecorder(views, memory, catalog, readEntries);
  }

  async record(entries: readonly LogEntry[]): Promise<void> {
    const last = entries.at(-1);
    if (!last) return;
    const before = this.checkpoint;
    const rows = await this.recordFacts(entries);
    const headers = rows.events.map(({ header }) => header);
    await this.views.looks.insert(rows.entities);

    const beginnings = beginningsIn(headers, before);
    const firstRetraction =
      before.lastRetraction > 0 ? 0 : rows.events.find((each) => each.retraction)?.header.position;
    await this.views.beginnings.insert(
      beginnings.filter(({ position }) => position < (firstRetraction ?? Infinity)),
    );

    const isRevised = changesCaches(rows) || this.checkpoint.lastRetraction > before.lastRetraction;
    this.checkpoint = {
      ...this.checkpoint,
      ...beginnings.at(-1),
      position: last.position,
      lastEntry: fingerprintOf(last),
      watermark: Math.max(
        before.watermark,
        ...headers.map((each) => Math.min(each.time, each.recordedAt)),
      ),
      revision: before.revision + Number(isRevised),
    };
  }

  /** The checkpoint to save, once all of the batch has been recorded. */
  async finish(): Promise<Checkpoint> {
    if (!this.isBeginningInDoubt) return this.checkpoint;
    return {
      ...this.checkpoint,
      ...(await this.views.events.beginningAt(this.checkpoint.position)),
    };
  }

  /** All that decisions rest on, and so all that a simulation needs. */
  async recordFacts(entries: readonly LogEntry[]): Promise<Rows> {
    const rows = await this.absorb(entries);
    await this.views.events.insert(rows.events.map(({ header }) => header));
    await this.views.facts.insert(rows.facts);
    await this.views.labels.insert(rows.labels);

    const { lastRetraction, start, baseline } = this.checkpoint;
    const hasNew = rows.events.some(({ retraction }) => retraction);
    if (lastRetraction === 0 && !hasNew) return rows;
    const retracted = await this.retractions.record(rows.events);
    if (
      retracted.some(({ time, type }) => time <= (type === 'snapshot.taken' ? baseline : start))
    ) {
      this.isBeginningInDoubt = true;
    }
    if (hasNew || retracted.length > 0) {
      this.checkpoint = { ...this.checkpoint, lastRetraction: entries.at(-1)?.position ?? 0 };
    }
    return rows;
  }

  /** Brings only the memory up to date, as after another projector. No retraction may take effect among the entries. */
  async absorb(entries: readonly LogEntry[]): Promise<Rows> {
    const events = entries.map((entry) => readEvent(entry, this.catalog));
    const { entities: keys, dossiers } = this.memory;
    const entities = await keys.admit(this.views.entities, entitiesIn(events));

    const rows: Rows = { events, entities, facts: [], labels: [] };
    for (const event of events) {
      event.statements.forEach((statement, ordinal) => {
        const fact = factOf(statement, event.header, ordinal, keys);
        rows.facts.push(fact);
        dossiers.add(fact);
        this.touched.set(fact.entity, statement.entity.kind);
        if (isGrant(fact)) this.touched.set(fact.target, 'space');
      });
      if (event.labels.length === 0) continue;
      for (const label of labelRowsOf(event, keys)) rows.labels.push(label);
    }
    return rows;
  }
}

function changesCaches({ entities, facts, labels }: Rows): boolean {
  return (
    entities.length + labels.length > 0 ||
    facts.some(({ attribute }) => OBSERVATION_ATTRIBUTES.includes(attribute))
  );
}

/** The record's beginning after each event that moves it back. */
function beginningsIn(
  headers: readonly EventHeader[],
  { start, baseline }: Beginning,
): (Beginning & { position: number })[] {
  const moves = [];
  for (const { position, type, time } of headers) {
    const isBaseline = type === 'snapshot.taken' && time < baseline;
    if (!isBaseline && (time >= start || TYPES_NOT_ABOUT_ACCESS.includes(type))) continue;
    [start, baseline] = [Math.min(start, time), isBaseline ? time : baseline];
    moves.push({ position, start, baseline });
  }
  return moves;
}
