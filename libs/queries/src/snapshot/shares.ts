import {
  ALL_TIME,
  computeShareSpans,
  type EntityKey,
  formatEnd,
  formatTime,
  parseResourceId,
  type Period,
  resourcesOf,
  TENANT,
} from '@whocould/domain';
import type { ShareItem } from '../responses/shared-schemas';
import { loadResources } from './apps';
import type { ReadSnapshot } from './read-snapshot';

/**
 * The shares in force at some time in the period, each with its whole interval. A dormant share is one whose
 * app is deleted or elsewhere.
 */
export async function findShares(
  snapshot: ReadSnapshot,
  spaceKey: EntityKey,
  period: Period,
  { withDormant = false } = {},
): Promise<ShareItem[]> {
  if (!(await snapshot.hasShares(spaceKey))) return [];
  const history = snapshot.history();
  await history.load([TENANT, spaceKey]);
  const space = history.entityHistory(spaceKey);
  const keys = resourcesOf(space);
  if (keys.length === 0) return [];
  const resourceOf = await loadResources(snapshot, history, keys);
  const holderKeys = keys.flatMap((key) => [...history.entityHistory(key).grants.keys()]);
  await history.load(holderKeys, spaceKey);
  const kinds = new Map(
    (await snapshot.views.entities.findByKeys(holderKeys)).map(({ key, kind }) => [key, kind]),
  );
  const names = await snapshot.names([...keys, ...holderKeys]);

  return keys.flatMap((key) =>
    [...history.entityHistory(key).grants.keys()].flatMap((holder) =>
      computeShareSpans(
        history.entityHistory(TENANT),
        space,
        withDormant ? resourceOf(key).withoutApp() : resourceOf(key),
        history.entityHistory(holder),
        ALL_TIME,
      )
        .filter(({ from, to }) => from < period.to && to > period.from)
        .map(({ from, to, value: roles }) => {
          const isUser = kinds.get(holder) === 'user';
          const lastAt = Math.min(to, period.to) - 1;
          return {
            resource: parseResourceId(names.id(key)),
            resourceName: names.label(key, lastAt),
            user: isUser ? names.id(holder) : null,
            group: isUser ? null : names.id(holder),
            name: names.label(holder, lastAt),
            roles,
            from: formatTime(from),
            to: formatEnd(to),
          };
        }),
    ),
  );
}
