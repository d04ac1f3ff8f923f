import type { Position } from '@whocould/domain';
import type { EventHeader } from '@whocould/storage';
import type { ReadSnapshot } from './read-snapshot';

/** What the actor of each of these events was called at the time, where they are a user on record. */
export async function loadActorNames(
  snapshot: ReadSnapshot,
  headers: readonly Pick<EventHeader, 'actor'>[],
): Promise<(header: Pick<EventHeader, 'actor' | 'time'>, knownAt?: Position) => string | null> {
  const keys = await snapshot.findKeys(
    'user',
    headers.flatMap(({ actor }) => actor ?? []),
  );
  const names = await snapshot.names([...keys.values()]);
  return ({ actor, time }, knownAt = snapshot.position) => {
    const key = actor === null ? undefined : keys.get(actor);
    return key === undefined ? null : names.knownAt(knownAt).label(key, time);
  };
}
