import {
  type Fact,
  isErasureType,
  isGrant,
  isReviewSource,
  OBSERVATION_ATTRIBUTES,
  NON_ACCESS_EVENT_TYPES,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type {
  HistoryStart,
  ProjectionOffset,
  Entity,
  EventHeader,
  LogEntry,
  NewLabel,
  TenantViews,
} from '@whocould/storage';
import {
  collectEntityRefs,
  toFact,
  toLabelRows,
  type DecodedEvent,
  decodeEntry,
} from './event-rows';
import { BatchChanges } from './batch-changes';
import { fingerprintOf } from './fingerprint';
import { type EntryReader, RetractionRecorder } from './retraction-recorder';
import type { ProjectionCache } from './projection-cache';

interface BatchRows {
  readonly events: DecodedEvent[];
  /** The entities that no earlier event had mentioned. */
  readonly entities: Entity[];
  readonly facts: (Fact & { ordinal: number })[];
  readonly labels: NewLabel[];
}

/** The first half of a batch: turns log entries into facts, labels and searchable headers. */
export class FactRecorder {
  private readonly retractions: RetractionRecorder;
  private mustRecomputeStart = false;

  constructor(
    private readonly views: TenantViews,
    private readonly cache: ProjectionCache,
    public offset: ProjectionOffset,
    private readonly catalog: EventCatalog,
    readEntries: EntryReader,
    readonly changes = new BatchChanges(),
  ) {
    this.retractions = new RetractionRecorder(
      views,
      cache,
      catalog,
      readEntries,
      changes.retracted,
    );
  }

  async record(entries: readonly LogEntry[]): Promise<void> {
    const last = entries.at(-1);
    if (!last) return;
    const before = this.offset;
    const rows = await this.recordFacts(entries);
    const headers = rows.events.map(({ header }) => header);
    await this.views.lookalikes.insert(rows.entities);
    await this.views.marks.insert(this.cache.roleMarks.takeNew(rows.events, this.cache.entities));
    await this.views.uses.insert(rows.events.flatMap(({ use }) => use ?? []));

    // Use says nothing of who had access, so it does not move the start of the record.
    const startChanges = findStartChanges(
      rows.events.flatMap(({ header, use }) => (use ? [] : header)),
      before,
    );
    const firstRetraction =
      before.lastRetraction > 0 ? 0 : rows.events.find((each) => each.retraction)?.header.position;
    await this.views.historyStarts.insert(
      startChanges.filter(({ position }) => position < (firstRetraction ?? Infinity)),
    );

    const isRevised =
      invalidatesReadCaches(rows) || this.offset.lastRetraction > before.lastRetraction;
    this.offset = {
      ...this.offset,
      ...startChanges.at(-1),
      position: last.position,
      lastEntry: fingerprintOf(last),
      watermark: Math.max(
        before.watermark,
        // An erasure, or a decision in a review, does not make the events after it late.
        ...headers
          .filter(({ source, type }) => !isReviewSource(source) && !isErasureType(type))
          .map((each) => Math.min(each.time, each.recordedAt)),
      ),
      revision: before.revision + Number(isRevised),
    };
  }

  /** The offset to save, once the whole batch has been recorded. */
  async finish(): Promise<ProjectionOffset> {
    if (!this.mustRecomputeStart) return this.offset;
    return {
      ...this.offset,
      ...(await this.views.events.computeHistoryStart(this.offset.position)),
    };
  }

  /** Records only what decisions depend on, which is all that a simulation needs. */
  async recordFacts(entries: readonly LogEntry[]): Promise<BatchRows> {
    const rows = await this.applyToCache(entries);
    await this.views.events.insert(rows.events.map(({ header }) => header));
    await this.views.facts.insert(rows.facts);
    await this.views.labels.insert(rows.labels);

    const { lastRetraction, start, baseline } = this.offset;
    const hasNew = rows.events.some(({ retraction }) => retraction);
    if (lastRetraction === 0 && !hasNew) return rows;
    const retracted = await this.retractions.record(rows.events);
    if (
      retracted.some(({ time, type }) => time <= (type === 'snapshot.taken' ? baseline : start))
    ) {
      this.mustRecomputeStart = true;
    }
    if (hasNew || retracted.length > 0) {
      this.offset = { ...this.offset, lastRetraction: entries.at(-1)?.position ?? 0 };
    }
    return rows;
  }

  /**
   * Updates the cache without writing facts, as when another projector has written them. Not valid for entries
   * among which a retraction takes effect.
   */
  async applyToCache(entries: readonly LogEntry[]): Promise<BatchRows> {
    const events = entries.map((entry) => decodeEntry(entry, this.catalog));
    const { entities: keys, histories } = this.cache;
    const entities = await keys.ensureKeys(this.views.entities, collectEntityRefs(events));

    const rows: BatchRows = { events, entities, facts: [], labels: [] };
    for (const event of events) {
      event.factDrafts.forEach((draft, ordinal) => {
        const fact = toFact(draft, event.header, ordinal, keys);
        rows.facts.push(fact);
        histories.add(fact);
        this.changes.touched.set(fact.entity, draft.entity.kind);
        if (isGrant(fact)) this.changes.touched.set(fact.target, 'space');
      });
      if (event.labels.length === 0) continue;
      for (const label of toLabelRows(event, keys)) rows.labels.push(label);
    }
    return rows;
  }
}

function invalidatesReadCaches({ entities, facts, labels }: BatchRows): boolean {
  return (
    entities.length + labels.length > 0 ||
    facts.some(({ attribute }) => OBSERVATION_ATTRIBUTES.includes(attribute))
  );
}

/** The new start of the history after each event that moves it earlier. */
function findStartChanges(
  headers: readonly EventHeader[],
  { start, baseline }: HistoryStart,
): (HistoryStart & { position: number })[] {
  const moves = [];
  for (const { position, type, time } of headers) {
    const isBaseline = type === 'snapshot.taken' && time < baseline;
    if (!isBaseline && (time >= start || NON_ACCESS_EVENT_TYPES.includes(type))) continue;
    start = Math.min(start, time);
    baseline = isBaseline ? time : baseline;
    moves.push({ position, start, baseline });
  }
  return moves;
}
