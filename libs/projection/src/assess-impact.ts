import {
  chunksOf,
  type EntityHistory,
  type EntityKey,
  type EntityKind,
  type ChangeImpact,
} from '@whocould/domain';
import type { LoadedHistory } from './loaded-history';

const SHARED_ENTITIES_PER_CHUNK = 2000;

/** Adds every entity that has new facts to the impact, loading their histories in chunks. `visit` sees all but the users. */
export async function assessImpact(
  impact: ChangeImpact,
  touched: ReadonlyMap<EntityKey, EntityKind>,
  newHistory: () => LoadedHistory,
  visit?: (history: EntityHistory, kind: EntityKind) => void,
): Promise<ChangeImpact> {
  const shared: [EntityKey, Exclude<EntityKind, 'user'>][] = [];
  for (const [key, kind] of touched) {
    if (kind === 'user') impact.addUser(key);
    else shared.push([key, kind]);
  }
  for (const chunk of chunksOf(shared, SHARED_ENTITIES_PER_CHUNK)) {
    const history = newHistory();
    await history.loadSpaces(chunk.filter(([, kind]) => kind === 'space').map(([key]) => key));
    await history.load(chunk.map(([key]) => key));
    for (const [key, kind] of chunk) {
      impact.add(kind, history.entityHistory(key));
      visit?.(history.entityHistory(key), kind);
    }
  }
  return impact;
}
