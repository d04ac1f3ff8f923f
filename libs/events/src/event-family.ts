import type { ValidationIssue, LabelDraft, FactDraft } from '@whocould/domain';
import type { GroupPhrases } from './group-phrases';

/** Everything that the ledger knows about one event type. */
export interface EventDefinition<Data extends object = object> {
  /** The class that declares and validates the event's `data`. */
  readonly shape: new () => Data;
  /** Checks rules that span several fields. It runs only once each field is valid by itself. */
  check?(data: Data): ValidationIssue[];
  /** What the event says about access. It reads no state, so the order of arrival cannot matter. */
  facts(data: Data, source?: string): FactDraft[];
  /** The names and emails that the event gives. */
  labels?(data: Data): LabelDraft[];
  /** What happened, for the change feed, as a clause that "by Ada" can follow. */
  describe?(data: Data, groups: GroupPhrases): string;
}

/** Infers the type of `data` from `shape`. */
export function defineEvent<Data extends object>(
  definition: EventDefinition<NoInfer<Data>> & { readonly shape: new () => Data },
): EventDefinition<Data> {
  return definition;
}

/** The event types that come from one kind of source. Each family has a module that provides it. */
export interface EventFamily {
  readonly name: string;
  /** The Kafka topic that is read for this family by default. Any event is accepted on any topic. */
  readonly topic: string;
  readonly events: Readonly<Record<string, EventDefinition>>;
}
