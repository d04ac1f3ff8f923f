import {
  formatCount,
  distinct,
  type EntityKey,
  intersectPeriods,
  Pair,
  type Period,
  ensureDefined,
  parseResourceId,
  resourcesOf,
  computeSpaceHoldings,
} from '@whocould/domain';
import { buildShareIndex, type SharedResource, resourcesSharedWith } from '../holdings/user-batch';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { loadResources } from '../snapshot/apps';
import { findShares } from '../snapshot/shares';
import type { CaveatTopic } from './caveat-topic';

const MAX_NAMED_RESOURCES = 3;

/**
 * Warns of shares that the answer leaves out. A share gives access to one resource without membership, and
 * counts only in a question about that resource.
 */
export async function shareCaveats(snapshot: ReadSnapshot, topic: CaveatTopic): Promise<Caveat[]> {
  const { user, space, action, periods } = topic;
  if (topic.ignoresShares || topic.scope?.fields.resource !== undefined) return [];
  if (space !== undefined && !(await snapshot.hasShares(space))) return [];
  const policies = periods.flatMap((period) => snapshot.policiesWithin(period));
  if (action !== undefined && !policies.some((policy) => policy.isShareable(action))) return [];

  const spaces =
    space === undefined
      ? [...(await snapshot.findKeys('space', [...(await snapshot.spacesWithShares())])).values()]
      : [space];
  const resources = distinct(
    user === undefined
      ? await findSharedResourceNames(snapshot, spaces, periods)
      : await findResourceNamesSharedWith(snapshot, user, space, periods),
  );
  if (resources.length === 0) return [];
  const others = resources.length - MAX_NAMED_RESOURCES;
  const named =
    resources.slice(0, MAX_NAMED_RESOURCES).join(', ') +
    (others > 0 ? ` and ${formatCount(others, 'other')}` : '');
  const message = `${user === undefined ? 'Shares give' : 'A share gives them'} access to single resources, which this answer does not count: ${named}. Ask about one with --resource.`;
  return [{ kind: 'share', message }];
}

async function findSharedResourceNames(
  snapshot: ReadSnapshot,
  spaces: readonly EntityKey[],
  periods: readonly Period[],
): Promise<string[]> {
  const names: string[] = [];
  for (const space of spaces) {
    for (const period of periods) {
      for (const share of await findShares(snapshot, space, period))
        names.push(share.resourceName ?? share.resource);
    }
  }
  return names;
}

async function findResourceNamesSharedWith(
  snapshot: ReadSnapshot,
  user: EntityKey,
  onlySpace: EntityKey | undefined,
  periods: readonly Period[],
): Promise<string[]> {
  const history = snapshot.history(onlySpace);
  const person = ensureDefined((await history.loadPeople([user]))[0], 'the person');
  let shared: SharedResource[];
  if (onlySpace === undefined)
    shared = resourcesSharedWith(person, await buildShareIndex(snapshot));
  else {
    await history.loadSpaces([onlySpace]);
    shared = resourcesOf(history.entityHistory(onlySpace)).map((resource) => ({
      space: onlySpace,
      resource,
    }));
  }
  await history.loadSpaces(shared.map(({ space }) => space));
  const resourceOf = await loadResources(
    snapshot,
    history,
    shared.map(({ resource }) => resource),
  );
  const held = shared.filter(({ space, resource }) => {
    const entityHistory = history.entityHistory(resource);
    if (!person.holders.some(({ key }) => entityHistory.grants.has(key))) return false;
    return computeSpaceHoldings(new Pair(person, space, resourceOf(resource))).some(
      (holding) =>
        holding.kind === 'share' && periods.some((period) => intersectPeriods(period, holding)),
    );
  });
  const names = await snapshot.names(held.map(({ resource }) => resource));
  const at = periods[0]?.from ?? 0;
  return held.map(
    ({ resource }) => names.label(resource, at) ?? parseResourceId(names.id(resource)),
  );
}
