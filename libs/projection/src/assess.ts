import { chunksOf, type EntityKey, type EntityKind, type Impact } from '@whocould/domain';
import type { LoadedHistory } from './loaded-history';

const SHARED_ENTITIES_PER_CHUNK = 2000;

/** Tells the impact of every entity that has new facts. */
export async function assess(
  impact: Impact,
  touched: ReadonlyMap<EntityKey, EntityKind>,
  newHistory: () => LoadedHistory,
): Promise<Impact> {
  const shared: [EntityKey, Exclude<EntityKind, 'user'>][] = [];
  for (const [key, kind] of touched) {
    if (kind === 'user') impact.addUser(key);
    else shared.push([key, kind]);
  }
  for (const chunk of chunksOf(shared, SHARED_ENTITIES_PER_CHUNK)) {
    const history = newHistory();
    await history.loadSpaces(chunk.filter(([, kind]) => kind === 'space').map(([key]) => key));
    await history.load(chunk.map(([key]) => key));
    for (const [key, kind] of chunk) impact.add(kind, history.dossier(key));
  }
  return impact;
}
