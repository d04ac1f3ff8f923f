import type { EventHeader } from '@whocould/storage';
import type { Reading } from './reading';

/** What the actor of each of these events was called at the time, where they are a user on record. */
export async function actorNames(
  reading: Reading,
  headers: readonly EventHeader[],
): Promise<(header: EventHeader) => string | null> {
  const keys = await reading.findKeys(
    'user',
    headers.flatMap(({ actor }) => actor ?? []),
  );
  const names = await reading.names([...keys.values()]);
  return ({ actor, time }) => {
    const key = actor === null ? undefined : keys.get(actor);
    return key === undefined ? null : names.label(key, time);
  };
}
