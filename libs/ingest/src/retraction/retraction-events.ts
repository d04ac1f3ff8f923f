import {
  type EventIdentity,
  formatTime,
  identityKey,
  type JsonObject,
  type Position,
  type RecordedTime,
  RETRACTION_SOURCE,
} from '@whocould/domain';
import { type CloudEvent, retractionIdentity } from '@whocould/events';
import type { IdentityIndex } from '@whocould/storage';

export function buildRetractionEvent(
  event: EventIdentity,
  reason: string,
  now: RecordedTime,
  { by, importId }: { by?: string; importId?: number } = {},
): CloudEvent {
  return {
    specversion: '1.0',
    ...retractionIdentity(event),
    type: 'event.retracted',
    time: formatTime(now),
    userid: by,
    ...(importId !== undefined && { retractedimport: importId }),
    data: { source: event.source, id: event.id, reason },
  };
}

export function isPartOfImportRetraction({ source, retractedimport }: JsonObject): boolean {
  return source === RETRACTION_SOURCE && retractedimport !== undefined;
}

/** For each given event that has been retracted, maps its `identityKey` to the position of the retraction. */
export type RetractionFinder = (events: readonly EventIdentity[]) => Promise<Map<string, Position>>;

/** Finds retractions made by the `retract` command, but not those that senders submitted as events. */
export function logRetractionFinder(index: IdentityIndex): RetractionFinder {
  return async (events) => {
    if ((await index.findBySource(RETRACTION_SOURCE, 1)).length === 0) return new Map();
    const byRetraction = new Map(
      events.map((event) => [retractionIdentity(index.storedAs(event)).id, identityKey(event)]),
    );
    const found = await index.find(
      [...byRetraction.keys()].map((id) => ({ source: RETRACTION_SOURCE, id })),
    );
    return new Map(found.map(({ id, position }) => [byRetraction.get(id) ?? id, position]));
  };
}
