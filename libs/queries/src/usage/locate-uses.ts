import { lastMomentAt } from '@whocould/domain';
import type { LastUse } from '@whocould/storage';
import { loadApps } from '../snapshot/apps';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

/** Gives each act that names only an app the space that the app was in. It stays null if that is unknown. */
export async function locateUses<Act extends LastUse>(
  snapshot: ReadSnapshot,
  uses: readonly Act[],
): Promise<Act[]> {
  const apps = await loadApps(
    snapshot,
    uses.flatMap(({ space, resource }) => (space === null ? (resource ?? []) : [])),
  );
  return uses.map((use) => {
    if (use.space !== null) return use;
    return {
      ...use,
      space: apps.get(use.resource ?? '')?.locationAt(lastMomentAt(use.time)) ?? null,
    };
  });
}
