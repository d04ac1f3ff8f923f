import { hash } from 'node:crypto';
import {
  type EventIdentity,
  formatTime,
  identityKey,
  type RecordedTime,
  RETRACTION_SOURCE,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import type { IdentityIndex } from '@whocould/storage';

/** Derived from the event's identity, so the log alone shows whether the ledger has retracted an event. */
function retractionIdentity(event: EventIdentity): EventIdentity {
  return {
    source: RETRACTION_SOURCE,
    id: hash('sha256', identityKey(event), 'base64url').slice(0, 22),
  };
}

export function buildRetractionEvent(
  event: EventIdentity,
  reason: string,
  now: RecordedTime,
  by?: string,
): CloudEvent {
  return {
    specversion: '1.0',
    ...retractionIdentity(event),
    type: 'event.retracted',
    time: formatTime(now),
    userid: by,
    data: { source: event.source, id: event.id, reason },
  };
}

/** Returns the `identityKey` of each given event that has been retracted. */
export type RetractionFinder = (events: readonly EventIdentity[]) => Promise<Set<string>>;

/** Finds retractions made by the `retract` command, but not those that senders submitted as events. */
export function logRetractionFinder(index: IdentityIndex): RetractionFinder {
  return async (events) => {
    if ((await index.findBySource(RETRACTION_SOURCE, 1)).length === 0) return new Set();
    const byRetraction = new Map(
      events.map((event) => [retractionIdentity(event).id, identityKey(event)]),
    );
    const found = await index.find(
      [...byRetraction.keys()].map((id) => ({ source: RETRACTION_SOURCE, id })),
    );
    return new Set(found.flatMap(({ id }) => byRetraction.get(id) ?? []));
  };
}
