import { lastMomentAt, type ValidTime } from '@whocould/domain';
import type { ReadSnapshot } from './read-snapshot';

/** The type that each of these spaces had at an instant, or null where none is on record. */
export async function loadSpaceTypes(
  snapshot: ReadSnapshot,
  ids: readonly string[],
  at: ValidTime,
): Promise<Map<string, string | null>> {
  const keys = await snapshot.findKeys('space', ids);
  const history = snapshot.history();
  await history.load(keys.values());
  return new Map(
    [...keys].map(([id, key]) => [
      id,
      history.entityHistory(key).register('type').at(lastMomentAt(at))?.value ?? null,
    ]),
  );
}
