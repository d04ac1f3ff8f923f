import { hash } from 'node:crypto';
import { type EventIdentity, identityKey, RETRACTION_SOURCE } from '@whocould/domain';

/** Derived from the event's identity, so the log alone shows whether the ledger has retracted an event. */
export function retractionIdentity(event: EventIdentity): EventIdentity {
  return {
    source: RETRACTION_SOURCE,
    id: hash('sha256', identityKey(event), 'base64url').slice(0, 22),
  };
}
