import { PROJECTOR_VERSION } from '@whocould/domain';
import type { Store } from '@whocould/storage';

/** The tenants whose views are behind their log, and by how many events. Those of an older projector lack all. */
export async function lagsOf({
  log,
  views,
}: Pick<Store, 'log' | 'views'>): Promise<Map<string, number>> {
  const heads = await log.heads();
  const reached = new Map(
    (await views.positions()).map((each) => [
      each.name,
      each.projector < PROJECTOR_VERSION ? 0 : each.position,
    ]),
  );
  const lags = heads.map(
    ({ name, position }) => [name, position - (reached.get(name) ?? 0)] as const,
  );
  return new Map(lags.filter(([, lag]) => lag > 0));
}
