import {
  distinct,
  ensureDefined,
  identityKey,
  isGrant,
  type Position,
  type RetractionImpact,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { EventHeader, LogEntry, RetractedEvent, TenantViews } from '@whocould/storage';
import { collectEntityRefs, type DecodedEvent, decodeEntry, toFact } from './event-rows';
import type { ProjectionCache } from './projection-cache';

export type EntryReader = (positions: readonly Position[]) => AsyncIterable<readonly LogEntry[]>;

/** Marks a retracted event's rows with its first retraction. The retraction may arrive before the event. */
export class RetractionRecorder {
  constructor(
    private readonly views: TenantViews,
    private readonly cache: ProjectionCache,
    private readonly catalog: EventCatalog,
    private readonly readEntries: EntryReader,
    private readonly impact: RetractionImpact,
  ) {}

  /** The events' own rows must already be in the views. Returns the events that are newly retracted. */
  async record(events: readonly DecodedEvent[]): Promise<EventHeader[]> {
    const { views } = this;
    await views.retractions.insert(events.flatMap(({ retraction }) => retraction ?? []));
    const retractions = await views.retractions.findByEvents(
      events.map(({ header, retraction }) => retraction ?? header),
    );
    const firstRetractions = new Map(
      retractions.sort((a, b) => b.position - a.position).map((each) => [identityKey(each), each]),
    );
    if (firstRetractions.size === 0) return [];
    const headers = (await views.events.findByIdentities([...firstRetractions.values()])).filter(
      ({ type, retractedAt }) => type !== 'event.retracted' && retractedAt === null,
    );
    for await (const entries of this.readEntries(headers.map(({ position }) => position))) {
      await this.markRetracted(
        entries.map((entry) => decodeEntry(entry, this.catalog)),
        (header) =>
          ensureDefined(firstRetractions.get(identityKey(header)), 'a retraction').position,
      );
    }
    return headers;
  }

  private async markRetracted(
    events: readonly DecodedEvent[],
    retractionOf: (header: EventHeader) => Position,
  ): Promise<void> {
    const { views } = this;
    const { entities: keys, histories } = this.cache;
    await keys.ensureKeys(views.entities, collectEntityRefs(events));
    const withFacts: RetractedEvent[] = [];
    const withLabels: RetractedEvent[] = [];
    for (const { header, factDrafts, labels } of events) {
      const entities = factDrafts.map((statement) => {
        const fact = toFact(statement, header, 0, keys);
        this.impact.add(statement.entity.kind, fact);
        histories.delete(fact.entity);
        if (isGrant(fact)) histories.delete(fact.target);
        return fact.entity;
      });
      const event = { position: header.position, retractedAt: retractionOf(header) };
      withFacts.push({ ...event, entities: distinct(entities) });
      withLabels.push({
        ...event,
        entities: distinct(labels.map(({ entity }) => keys.keyOf(entity))),
      });
    }
    await views.events.retract(withFacts);
    await views.facts.retract(withFacts);
    await views.labels.retract(withLabels);
  }
}
