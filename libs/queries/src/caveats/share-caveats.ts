import {
  counted,
  distinct,
  type EntityKey,
  overlap,
  Pair,
  type Period,
  present,
  resourceIdIn,
  resourcesOf,
  spaceHoldingsOf,
  spaceIdIn,
} from '@whocould/domain';
import { indexShares, type Shared, sharedWith } from '../holdings/cohort';
import type { Caveat } from '../responses/shared-schemas';
import type { Reading } from '../snapshot/reading';
import { sharesIn } from '../snapshot/resources';
import type { Topic } from './topic';

const MAX_NAMED = 3;

/** A share gives access to one resource without membership, and counts only in a question about that resource. */
export async function shareCaveats(reading: Reading, topic: Topic): Promise<Caveat[]> {
  const { user, space, action, periods } = topic;
  const sharing = (reading.memory.spacesWithShares ??= new Set(
    (await reading.views.entities.ofKind('resource')).map(({ id }) => spaceIdIn(id)),
  ));
  if (sharing.size === 0) return [];
  if (space !== undefined && !sharing.has((await reading.names([space])).id(space))) return [];
  const policies = periods.flatMap((period) => reading.policiesWithin(period));
  if (action !== undefined && !policies.some((policy) => policy.isShareable(action))) return [];

  const spaces =
    space === undefined ? [...(await reading.findKeys('space', [...sharing])).values()] : [space];
  const resources = distinct(
    user === undefined
      ? await sharedIn(reading, spaces, periods)
      : await sharedWithUser(reading, user, space, periods),
  );
  if (resources.length === 0) return [];
  const others = resources.length - MAX_NAMED;
  const named =
    resources.slice(0, MAX_NAMED).join(', ') +
    (others > 0 ? ` and ${counted(others, 'other')}` : '');
  const message = `${user === undefined ? 'Shares give' : 'A share gives them'} access to single resources, which this answer does not count: ${named}. Ask about one with --resource.`;
  return [{ kind: 'share', message }];
}

async function sharedIn(
  reading: Reading,
  spaces: readonly EntityKey[],
  periods: readonly Period[],
): Promise<string[]> {
  const names: string[] = [];
  for (const space of spaces) {
    for (const period of periods) {
      for (const share of await sharesIn(reading, space, period))
        names.push(share.resourceName ?? share.resource);
    }
  }
  return names;
}

async function sharedWithUser(
  reading: Reading,
  user: EntityKey,
  onlySpace: EntityKey | undefined,
  periods: readonly Period[],
): Promise<string[]> {
  const history = reading.history(onlySpace);
  const person = present((await history.people([user]))[0], 'the person');
  let shared: Shared[];
  if (onlySpace === undefined) shared = sharedWith(person, await indexShares(reading));
  else {
    await history.loadSpaces([onlySpace]);
    shared = resourcesOf(history.dossier(onlySpace)).map((resource) => ({
      space: onlySpace,
      resource,
    }));
  }
  await history.loadSpaces(shared.map(({ space }) => space));
  await history.load(shared.map(({ resource }) => resource));
  const held = shared.filter(({ space, resource }) => {
    const dossier = history.dossier(resource);
    if (!person.holders.some(({ key }) => dossier.grants.has(key))) return false;
    return spaceHoldingsOf(new Pair(person, space, dossier)).some(
      (holding) => holding.kind === 'share' && periods.some((period) => overlap(period, holding)),
    );
  });
  const names = await reading.names(held.map(({ resource }) => resource));
  const at = periods[0]?.from ?? 0;
  return held.map(({ resource }) => names.label(resource, at) ?? resourceIdIn(names.id(resource)));
}
