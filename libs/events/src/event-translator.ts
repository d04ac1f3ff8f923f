import type { EventIdentity, JsonObject } from '@whocould/domain';
import type { EventChange } from './ledger-event';

export const EVENT_TRANSLATORS = Symbol('EVENT_TRANSLATORS');

/** Thrown for an external event that concerns access but lacks a field. The message names the field. */
export class UntranslatableEventError extends Error {}

/** The header fields of an external event. None of them has been validated. */
export interface ExternalEventHeader {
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
  handles(event: JsonObject): boolean;
  handlesType(type: string): boolean;
  headerOf(event: JsonObject): ExternalEventHeader;
  identityOf(event: JsonObject): EventIdentity;
  /** The field that holds the event's id. */
  idFieldOf(event: JsonObject): string;
  /** A text that is the same for every delivery of the event. */
  contentOf(event: JsonObject): string;
  /** Gives no changes for an event that does not concern access. */
  translate(event: JsonObject): EventChange[];
}
