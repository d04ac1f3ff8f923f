import { PROJECTOR_VERSION } from '@whocould/domain';
import type { Store } from '@whocould/storage';

/** How many events each lagging tenant's views are behind. Views of an older projector count as empty. */
export async function measureLags({
  log,
  views,
}: Pick<Store, 'log' | 'views'>): Promise<Map<string, number>> {
  const heads = await log.heads();
  const reached = new Map(
    (await views.positions()).map((each) => [
      each.name,
      each.projector < PROJECTOR_VERSION ? 0 : (each.paused?.since ?? each.position),
    ]),
  );
  const lags = heads.map(
    ({ name, position }) => [name, position - (reached.get(name) ?? 0)] as const,
  );
  return new Map(lags.filter(([, lag]) => lag > 0));
}
