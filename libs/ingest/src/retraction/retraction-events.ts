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

/** Its id follows from the event's, so the log alone can tell whether the ledger has retracted an event. */
function retractionIdentity(event: EventIdentity): EventIdentity {
  return {
    source: RETRACTION_SOURCE,
    id: hash('sha256', identityKey(event), 'base64url').slice(0, 22),
  };
}

export function retractionOf(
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

/** Says which of some events have been retracted, by their `identityKey`. */
export type RetractionFinder = (events: readonly EventIdentity[]) => Promise<Set<string>>;

/** Finds what `retract` has taken back, and not what a sender's own events have. */
export function retractionsIn(index: IdentityIndex): RetractionFinder {
  return async (events) => {
    if ((await index.ofSource(RETRACTION_SOURCE, 1)).length === 0) return new Set();
    const byRetraction = new Map(
      events.map((event) => [retractionIdentity(event).id, identityKey(event)]),
    );
    const found = await index.find(
      [...byRetraction.keys()].map((id) => ({ source: RETRACTION_SOURCE, id })),
    );
    return new Set(found.flatMap(({ id }) => byRetraction.get(id) ?? []));
  };
}
