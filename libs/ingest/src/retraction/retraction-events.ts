import {
  type EventIdentity,
  formatTime,
  identityKey,
  type RecordedTime,
  RETRACTION_SOURCE,
} from '@whocould/domain';
import { type CloudEvent, retractionIdentity } from '@whocould/events';
import type { IdentityIndex } from '@whocould/storage';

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
      events.map((event) => [retractionIdentity(index.storedAs(event)).id, identityKey(event)]),
    );
    const found = await index.find(
      [...byRetraction.keys()].map((id) => ({ source: RETRACTION_SOURCE, id })),
    );
    return new Set(found.flatMap(({ id }) => byRetraction.get(id) ?? []));
  };
}
