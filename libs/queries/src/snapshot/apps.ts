import {
  App,
  appRef,
  distinct,
  type EntityKey,
  parseResourceId,
  parseResourceSpaceId,
  Resource,
} from '@whocould/domain';
import type { LoadedHistory } from '@whocould/projection';
import type { SnapshotData } from './access-source';

/** Loads the apps of these ids that are on record at the snapshot's position. */
export async function loadApps(
  snapshot: SnapshotData,
  ids: readonly string[],
): Promise<Map<string, App>> {
  if (ids.length === 0) return new Map();
  return toApps(snapshot, await snapshot.views.entities.find(distinct(ids).map(appRef)));
}

export async function loadAllApps(snapshot: SnapshotData): Promise<Map<string, App>> {
  return toApps(snapshot, await snapshot.views.entities.findByKind('app'));
}

async function toApps(
  snapshot: SnapshotData,
  entities: readonly { key: EntityKey; id: string }[],
): Promise<Map<string, App>> {
  const history = snapshot.history();
  await history.load(entities.map(({ key }) => key));
  const apps = entities.map(({ key, id }) => new App(id, history.entityHistory(key)));
  return new Map(apps.filter((app) => app.history.size > 0).map((app) => [app.id, app]));
}

export type ResourceLookup = (key: EntityKey) => Resource;

/** Loads shared resources into the history, each together with the app that it is. */
export async function loadResources(
  snapshot: SnapshotData,
  history: LoadedHistory,
  keys: readonly EntityKey[],
): Promise<ResourceLookup> {
  await history.load(keys);
  const names = await snapshot.names(keys);
  const apps = await loadApps(
    snapshot,
    keys.map((key) => parseResourceId(names.id(key))),
  );
  return (key) => {
    const id = names.id(key);
    return new Resource(
      parseResourceSpaceId(id),
      history.entityHistory(key),
      apps.get(parseResourceId(id)),
    );
  };
}
