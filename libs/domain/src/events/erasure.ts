import type { Position } from '../time';
import type { EventIdentity } from './event-identity';

/** The event that records an erasure. The events that list what it redacted follow it at once. */
export const ERASURE_TYPE = 'person.erased';
export const ERASURE_SOURCE = 'whocould/erase';
export const REDACTIONS_TYPE = 'entries.redacted';
export const REDACTIONS_SOURCE = 'whocould/erase/entries';

export function isErasureType(type: string): boolean {
  return type === ERASURE_TYPE || type === REDACTIONS_TYPE;
}

/**
 * Replaces the text of the people whom a tenant has erased. The same one rewrites what is stored and what
 * arrives later, so a redelivered event equals its redacted entry. Each method returns its own argument
 * if there is nothing to replace.
 */
export interface Redactor {
  /** The position of the last erasure that it applies. */
  readonly position: Position;
  event(event: unknown): unknown;
  /** For the `data` of an event, or any JSON whose fields are named alike. */
  data<Data>(data: Data): Data;
  identity(identity: EventIdentity): EventIdentity;
  user(id: string): string;
  subject(subject: string): string;
  /** For whoever made or sent something, who need not be a user. */
  actor(actor: string): string;
  text(text: string): string;
  /** For input that may be no event, or not even text. */
  payload(payload: Uint8Array): Uint8Array;
  /** The present ids of the erased users who had this id, name or email, in any letter case. */
  ownersOf(text: string): string[];
}
