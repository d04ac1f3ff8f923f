import { type Position, PROJECTOR_VERSION, quote } from '@whocould/domain';
import { type Store, usablePosition } from '@whocould/storage';

/** How many events each lagging tenant's views are behind. Views of an older projector count as empty. */
export async function measureLags({
  log,
  views,
}: Pick<Store, 'log' | 'views'>): Promise<Map<string, number>> {
  const heads = await log.heads();
  const reached = new Map(
    (await views.positions()).map((each) => [
      each.name,
      // A newer projector's views are not usable here, but they are its work and not ours.
      usablePosition({ ...each, projector: Math.min(each.projector, PROJECTOR_VERSION) }),
    ]),
  );
  const lags = heads.map(
    ({ name, position }) => [name, position - (reached.get(name) ?? 0)] as const,
  );
  return new Map(lags.filter(([, lag]) => lag > 0));
}

/** Says why the tenant's views cannot answer for the position yet. */
export async function describeLag(
  { views }: Pick<Store, 'views'>,
  tenant: string,
  wanted: Position,
): Promise<string> {
  const offset = await views.read(tenant, (own) => Promise.resolve(own?.offset));
  return offset && offset.projector < PROJECTOR_VERSION
    ? `The views of ${quote(tenant)} are being upgraded from an older release. Ask again when /readyz says ok.`
    : `The views have reached position ${offset ? usablePosition(offset) : 0}, not ${wanted}.`;
}
