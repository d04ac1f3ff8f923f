import { setImmediate } from 'node:timers/promises';
import {
  type ActionDelta,
  chunksOf,
  computeShareStandingSpans,
  diffSpans,
  diffStandings,
  type EntityKey,
  distinct,
  Pair,
  type Period,
  type Span,
  type Standing,
  ALL_TIME,
} from '@whocould/domain';
import { CandidateFinder } from '@whocould/projection';
import type { PairKey } from '@whocould/storage';
import { buildShareIndex, resourcesSharedWith, type ShareIndex } from '../holdings/user-batch';
import { loadResources } from '../snapshot/apps';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

const USERS_PER_CHUNK = 100;

export interface ShareKey extends PairKey {
  readonly resource: EntityKey;
}

/** What the shares of one resource give one user, apart from any role in the space. */
export interface ShareAccess extends ShareKey {
  readonly pair: Pair;
  readonly spans: readonly Span<Standing>[];
}

export interface ShareDifference extends ShareKey, Period {
  readonly pair: Pair;
  readonly delta: ActionDelta;
  readonly before: Standing | undefined;
  readonly after: Standing | undefined;
}

export interface ShareFilter extends Partial<PairKey> {
  /** Skips the users with a lower key. */
  readonly fromUser?: EntityKey;
  readonly users?: ReadonlySet<EntityKey>;
  readonly action?: string;
}

/** In order of user and resource. Shares are not in the access view, so this works from the facts. */
export async function* scanShareAccess(
  snapshot: ReadSnapshot,
  filter: ShareFilter,
  period: Period,
): AsyncGenerator<ShareAccess[]> {
  const index = await buildShareIndex(snapshot);
  for (const users of chunksOf(await findHolders(snapshot, [index], filter), USERS_PER_CHUNK)) {
    yield await loadShareAccess(snapshot, index, users, filter, period);
    await setImmediate();
  }
}

/** The intervals in which shares give different access in two snapshots, in order of user, resource and time. */
export async function* scanShareDifferences(
  before: ReadSnapshot,
  after: ReadSnapshot,
  filter: ShareFilter,
): AsyncGenerator<ShareDifference[]> {
  const indexBefore = await buildShareIndex(before);
  const indexAfter = await buildShareIndex(after);
  const holders = await findHolders(after, [indexBefore, indexAfter], filter);
  const keyOf = ({ user, resource }: ShareKey): string => `${user} ${resource}`;
  const byKey = (all: ShareAccess[]): Map<string, ShareAccess> =>
    new Map(all.map((each) => [keyOf(each), each]));
  for (const users of chunksOf(holders, USERS_PER_CHUNK)) {
    const was = byKey(await loadShareAccess(before, indexBefore, users, filter, ALL_TIME));
    const is = byKey(await loadShareAccess(after, indexAfter, users, filter, ALL_TIME));
    yield [...new Map([...was, ...is]).values()].sort(compareShareKeys).flatMap((share) =>
      diffSpans(was.get(keyOf(share))?.spans ?? [], is.get(keyOf(share))?.spans ?? []).flatMap(
        ({ from, to, ...standings }) => {
          const delta = diffStandings(standings.before, standings.after, filter.action);
          return delta
            ? [{ ...share, from, to, delta, before: standings.before, after: standings.after }]
            : [];
        },
      ),
    );
    await setImmediate();
  }
}

function compareShareKeys(a: ShareKey, b: ShareKey): number {
  return a.user - b.user || a.resource - b.resource;
}

async function findHolders(
  { views, policies }: ReadSnapshot,
  indexes: readonly ShareIndex[],
  { user, fromUser = 0, users }: ShareFilter,
): Promise<EntityKey[]> {
  const isWanted = (key: EntityKey): boolean => key >= fromUser && (users?.has(key) ?? true);
  const keys = indexes.flatMap((index) => [...index.keys()]);
  if (keys.length === 0) return [];
  if (user !== undefined) return [user].filter(isWanted);
  const holders = await views.entities.findByKeys(keys);
  const ofKind = (wanted: string): Set<EntityKey> =>
    new Set(holders.filter(({ kind }) => kind === wanted).map(({ key }) => key));
  const audience = { users: ofKind('user'), linkedTo: ofKind('group') };
  return (await new CandidateFinder(views, policies).users(audience)).filter(isWanted);
}

async function loadShareAccess(
  snapshot: ReadSnapshot,
  index: ShareIndex,
  users: readonly EntityKey[],
  { space }: ShareFilter,
  period: Period,
): Promise<ShareAccess[]> {
  const found: ShareAccess[] = [];
  for (const { pair, resource } of await loadSharePairs(snapshot, index, users)) {
    if (pair.space.key !== (space ?? pair.space.key)) continue;
    const spans = computeShareStandingSpans(pair, period);
    found.push({ user: pair.person.key, space: pair.space.key, resource, pair, spans });
  }
  return found.sort(compareShareKeys);
}

async function loadSharePairs(
  snapshot: ReadSnapshot,
  index: ShareIndex,
  users: readonly EntityKey[],
): Promise<{ pair: Pair; resource: EntityKey }[]> {
  const history = snapshot.history();
  const shared = (await history.loadPeople(users)).flatMap((person) =>
    resourcesSharedWith(person, index).map((each) => ({ person, ...each })),
  );
  await history.loadSpaces(shared.map(({ space }) => space));
  const resourceOf = await loadResources(
    snapshot,
    history,
    distinct(shared.map(({ resource }) => resource)),
  );
  return shared.map(({ person, space, resource }) => ({
    pair: new Pair(person, space, resourceOf(resource)),
    resource,
  }));
}
