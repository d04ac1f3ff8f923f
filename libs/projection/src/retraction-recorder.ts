import {
  distinct,
  identityKey,
  isGrant,
  type Position,
  present,
  RetractionImpact,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { EventHeader, LogEntry, RetractedEvent, TenantViews } from '@whocould/storage';
import { entitiesIn, factOf, type ReadEvent, readEvent } from './event-rows';
import type { TenantMemory } from './tenant-memory';

export type EntryReader = (positions: readonly Position[]) => AsyncIterable<readonly LogEntry[]>;

/** Marks the rows of each retracted event with its first retraction, whichever of the two came first. */
export class RetractionRecorder {
  readonly impact = new RetractionImpact();

  constructor(
    private readonly views: TenantViews,
    private readonly memory: TenantMemory,
    private readonly catalog: EventCatalog,
    private readonly readEntries: EntryReader,
  ) {}

  /** The events' own rows must be in the views. Returns the events that count no longer. */
  async record(events: readonly ReadEvent[]): Promise<EventHeader[]> {
    const { views } = this;
    await views.retractions.insert(events.flatMap(({ retraction }) => retraction ?? []));
    const named = await views.retractions.naming(
      events.map(({ header, retraction }) => retraction ?? header),
    );
    const firsts = new Map(
      named.sort((a, b) => b.position - a.position).map((each) => [identityKey(each), each]),
    );
    if (firsts.size === 0) return [];
    const headers = (await views.events.withIdentities([...firsts.values()])).filter(
      ({ type, retractedAt }) => type !== 'event.retracted' && retractedAt === null,
    );
    for await (const entries of this.readEntries(headers.map(({ position }) => position))) {
      await this.mark(
        entries.map((entry) => readEvent(entry, this.catalog)),
        (header) => present(firsts.get(identityKey(header)), 'a retraction').position,
      );
    }
    return headers;
  }

  private async mark(
    events: readonly ReadEvent[],
    retractionOf: (header: EventHeader) => Position,
  ): Promise<void> {
    const { views } = this;
    const { entities: keys, dossiers } = this.memory;
    await keys.admit(views.entities, entitiesIn(events));
    const withFacts: RetractedEvent[] = [];
    const withLabels: RetractedEvent[] = [];
    for (const { header, statements, labels } of events) {
      const entities = statements.map((statement) => {
        const fact = factOf(statement, header, 0, keys);
        this.impact.add(statement.entity.kind, fact);
        dossiers.forget(fact.entity);
        if (isGrant(fact)) dossiers.forget(fact.target);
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
