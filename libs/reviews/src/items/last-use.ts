import { distinct, formatTime, MIN_TIME, type ValidTime } from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import { LastUses, type ReadSnapshot } from '@whocould/queries';

/** Returns when an item's holder last did anything in its place or, for an admin, anywhere. */
export async function loadLastUse(
  snapshot: ReadSnapshot,
  items: readonly ReviewItem[],
  now: ValidTime,
): Promise<(item: ReviewItem) => string | null> {
  const uses = await LastUses.load(
    snapshot,
    distinct(items.flatMap(({ user }) => user ?? [])),
    now + 1,
  );
  // A grant to everyone was last used when anybody last did something there.
  const byAnybody = new Map<ReviewItem, ValidTime | undefined>();
  for (const item of items.filter(({ user }) => user === undefined)) {
    const { space, resource } = item;
    const filter = { upTo: snapshot.position, period: { from: MIN_TIME, to: now + 1 } };
    const place = resource === undefined ? { space, isPlaced: true } : { resource };
    const [last] = await snapshot.views.uses.scan(
      { ...filter, ...place },
      { limit: 1, order: 'desc' },
    );
    byAnybody.set(item, last?.time);
  }
  return (item) => {
    const time = item.user === undefined ? byAnybody.get(item) : uses.find(item.user, item);
    return time === undefined ? null : formatTime(time);
  };
}
