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

/** What an event says of the person whom it describes, in the fields that are translated and in the others. */
export interface PersonalDetails {
  readonly user?: string;
  readonly subjects: readonly string[];
  readonly labels: readonly string[];
}

/** The one user and the one space whose access an event can change. Each is left out if it may be any. */
export interface EventReach {
  readonly user?: unknown;
  readonly space?: unknown;
}

/** Reads the events of another system. They are stored as they came, and translated each time that they are read. */
export interface EventTranslator {
  /** The system's name, for messages. */
  readonly system: string;
  /** The sources under which the log keeps what came from the system. */
  readonly sources: readonly string[];
  handles(event: JsonObject): boolean;
  handlesType(type: string): boolean;
  headerOf(event: JsonObject): ExternalEventHeader;
  identityOf(event: JsonObject): EventIdentity;
  /** The field that holds the event's id. */
  idFieldOf(event: JsonObject): string;
  /** A text that is the same for every delivery of the event. */
  contentOf(event: JsonObject): string;
  /** For an erasure. It must not throw, even for an event that cannot be translated. */
  personOf(event: JsonObject): PersonalDetails;
  /** For an event that was refused, so it must not throw. Undefined if the event only reports use. */
  reachOf(event: JsonObject): EventReach | undefined;
  /** The system's own id of the tenant that a stored event of one of `sources` came from. */
  tenantOf(stored: JsonObject): string | undefined;
  /** Describes each way in which the first release read this event wrongly. */
  correctionsOf(event: JsonObject): string[];
  /**
   * Gives no changes for an event that does not concern access. For an event that a release has stored, it
   * must never throw, and must name the same entities in the same order, since their keys outlive a rebuild.
   */
  translate(event: JsonObject): EventChange[];
}
