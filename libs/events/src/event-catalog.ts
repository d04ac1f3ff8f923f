import { Inject, Injectable } from '@nestjs/common';
import { type LabelDraft, ensureDefined, type FactDraft } from '@whocould/domain';
import type { EventDefinition, EventFamily } from './event-family';
import { EventParser } from './event-parser';
import { withAssignment } from './fact-helpers';
import type { EventChange } from './ledger-event';

export const EVENT_FAMILIES = Symbol('EVENT_FAMILIES');

/** Looks up the event types that the families provide. */
@Injectable()
export class EventCatalog {
  readonly types: readonly string[];
  private readonly definitions: ReadonlyMap<string, EventDefinition>;

  constructor(
    @Inject(EVENT_FAMILIES) readonly families: readonly EventFamily[],
    readonly parser: EventParser,
  ) {
    this.definitions = new Map(families.flatMap(({ events }) => Object.entries(events)));
    this.types = [...this.definitions.keys()];
  }

  definitionOf(type: string): EventDefinition | undefined {
    return this.definitions.get(type);
  }

  factsOf({ type, data, assignment }: EventChange, source?: string): FactDraft[] {
    const definition = ensureDefined(this.definitions.get(type), `the event type ${type}`);
    const facts = definition.facts(data, source);
    return assignment ? withAssignment(facts, assignment) : facts;
  }

  labelsOf({ type, data }: EventChange): LabelDraft[] {
    return this.definitions.get(type)?.labels?.(data) ?? [];
  }
}
