import type { EventIdentity, Json } from '@whocould/domain';
import type { Change } from './ledger-event';

export const EVENT_TRANSLATORS = Symbol('EVENT_TRANSLATORS');

/** Thrown for a foreign event that concerns access but does not say enough. The message names the field. */
export class UntranslatableEvent extends Error {}

/** What a foreign event says about itself. Nothing in it has been validated. */
export interface ForeignHeader {
  readonly id: string | undefined;
  readonly type: string;
  readonly time: string | undefined;
  readonly tenant: string | undefined;
  readonly actor: string | undefined;
}

/** Reads the events of another system. They are stored as they came, and translated each time that they are read. */
export interface EventTranslator {
  /** The system's name, for messages. */
  readonly system: string;
  handles(event: Json): boolean;
  handlesType(type: string): boolean;
  headerOf(event: Json): ForeignHeader;
  identityOf(event: Json): EventIdentity;
  /** The field that holds the event's id. */
  idFieldOf(event: Json): string;
  /** A text that is the same for every delivery of the event. */
  contentOf(event: Json): string;
  /** Gives no changes for an event that does not concern access. */
  translate(event: Json): Change[];
}
