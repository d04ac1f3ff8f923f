import {
  formatCount,
  isEffectiveAt,
  distinct,
  type EntityKey,
  foldCase,
  getOrAdd,
  formatList,
  quote,
  withoutRemark,
} from '@whocould/domain';
import type { LabelledEntity } from '@whocould/storage';
import type { Caveat } from '../responses/shared-schemas';
import type { NamedKind } from '../snapshot/named-kinds';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { SimilarEntity } from '../snapshot/tenant-cache';
import type { CaveatTopic } from './caveat-topic';

/** A cap for each name or email, since thousands of service accounts may share one email. */
const MAX_MATCHES_PER_TEXT = 20;
const MAX_CAVEATS = 10;
const MAX_LOOKED_UP = 1000;

/**
 * Finds entities that may be duplicates of the given ones: their ids look alike, the id of one is a name
 * or email of the other, or they share an email. Sharing only a name is too common to count.
 */
export async function findLookalikes(
  snapshot: ReadSnapshot,
  kind: NamedKind,
  given: readonly EntityKey[],
): Promise<Map<EntityKey, EntityKey[]>> {
  const keys = await keepCandidates(snapshot, given);
  const all = await snapshot.revisionCache.similarEntities.getOrLoad(keys, (missingKeys) =>
    loadSimilarEntities(snapshot, kind, missingKeys),
  );
  const found = new Map<EntityKey, EntityKey[]>();
  for (const key of keys) {
    const resemblances = all.get(key);
    if (!resemblances?.length) continue;
    const names = await snapshot.names([key, ...resemblances.map(({ other }) => other)]);
    // Even if all of an entity's labels were retracted, rows that were matched by them may still count.
    const hasNoActiveLabel = (entity: EntityKey): boolean =>
      !names.allLabels(entity).some((label) => isEffectiveAt(label, snapshot.position));
    const activeMatches = resemblances.filter(({ labels }) =>
      labels.every(
        (label) =>
          isEffectiveAt(label, snapshot.position) ||
          (label.position <= snapshot.position && hasNoActiveLabel(label.entity)),
      ),
    );
    found.set(key, distinct(activeMatches.map(({ other }) => other)));
  }
  if (found.size === 0) return found;
  const onRecord = await snapshot.views.facts.filterOnRecord(
    distinct([...found.values()].flat()),
    snapshot.position,
  );
  for (const [key, others] of found) {
    const present = others.filter((other) => onRecord.has(other));
    if (present.length > 0) found.set(key, present);
    else found.delete(key);
  }
  return found;
}

/** Drops the entities that cannot resemble another, once enough have been asked about to repay finding out. */
async function keepCandidates(
  { revisionCache, views }: ReadSnapshot,
  keys: readonly EntityKey[],
): Promise<readonly EntityKey[]> {
  if (revisionCache.similarEntities.known.size + keys.length > MAX_LOOKED_UP)
    revisionCache.lookalikeCandidates ??= new Set(await views.lookalikes.findCandidates());
  const { lookalikeCandidates: candidates } = revisionCache;
  return candidates ? keys.filter((key) => candidates.has(key)) : keys;
}

async function loadSimilarEntities(
  snapshot: ReadSnapshot,
  kind: NamedKind,
  keys: readonly EntityKey[],
): Promise<[EntityKey, SimilarEntity[]][]> {
  const { lookalikes: looks, labels } = snapshot.views;
  const names = await snapshot.names(keys);
  const ids = keys.map((key) => names.id(key));
  const own = keys.flatMap((key) => names.allLabels(key)).filter(({ text }) => text !== '');
  const resembling = await looks.loadLookalikes(kind, [...ids, ...own.map(({ text }) => text)]);
  const emails = own.filter(({ field }) => field === 'email').map(({ text }) => text);
  const spellingsOf = (id: string): string[] =>
    [id, (kind === 'user' && withoutRemark(id)) || []].flat();
  const byText = new Map<string, LabelledEntity[]>();
  for (const label of await labels.findByText(kind, [...ids.flatMap(spellingsOf), ...emails])) {
    getOrAdd(byText, foldCase(label.text), () => []).push(label);
  }
  const called = (text: string): LabelledEntity[] =>
    byText.get(foldCase(text))?.slice(0, MAX_MATCHES_PER_TEXT) ?? [];

  return keys.map((key) => {
    const id = names.id(key);
    const found: SimilarEntity[] = [
      ...resembling(id).map((other) => ({ other, labels: [] })),
      ...spellingsOf(id)
        .flatMap(called)
        .map((theirs) => ({
          other: theirs.key,
          labels: [{ ...theirs, entity: theirs.key }],
        })),
      ...names.allLabels(key).flatMap((label) => [
        ...resembling(label.text).map((other) => ({ other, labels: [label] })),
        ...(label.field === 'email' && label.text !== '' ? called(label.text) : [])
          .filter(({ field }) => field === 'email')
          .map((theirs) => ({
            other: theirs.key,
            labels: [label, { ...theirs, entity: theirs.key }],
          })),
      ]),
    ];
    return [key, found.filter(({ other }) => other !== key)];
  });
}

/** Possible duplicate groups that the user was ever in or, without a user, that could reach the space. */
async function findRelevantLookalikeGroups(
  snapshot: ReadSnapshot,
  { user, space }: CaveatTopic,
): Promise<readonly EntityKey[]> {
  const groups = (snapshot.revisionCache.lookalikeGroups ??= await findLookalikeGroups(snapshot));
  if (groups.length === 0) return groups;
  const history = snapshot.history();
  const [person] = await history.loadPeople(user === undefined ? [] : [user]);
  if (person) return groups.filter((group) => person.holders.some(({ key }) => key === group));
  await history.loadGroups(groups);
  return groups.filter((group) => {
    const { grants, memberships } = history.entityHistory(group);
    return space === undefined || grants.has(space) || memberships !== undefined;
  });
}

async function findLookalikeGroups(snapshot: ReadSnapshot): Promise<readonly EntityKey[]> {
  const { cache, views } = snapshot;
  const groups = (await views.entities.findByKind('group')).map(({ key }) => key);
  const signature = `${groups.length} ${(await views.labels.findByEntities(groups)).length}`;
  if (cache.lookalikeGroups?.signature === signature) return cache.lookalikeGroups.keys;
  const keys = (await loadSimilarEntities(snapshot, 'group', groups)).flatMap(([key, others]) =>
    others.length > 0 ? key : [],
  );
  cache.lookalikeGroups = { signature, keys };
  return keys;
}

export function formatLookalikeMessage(
  kind: NamedKind,
  id: string,
  others: readonly string[],
): string {
  const same = kind === 'user' ? 'person' : kind;
  return `The ${kind} ${quote(id)} may be the same ${same} as ${formatList(others.map(quote), 'or')}, whose access is counted apart.`;
}

/** A quick test, from memory alone, that `lookalikeCaveats` would find nothing. */
export function isKnownToHaveNoLookalikes(
  { revisionCache: { lookalikeGroups, lookalikeCandidates, similarEntities } }: ReadSnapshot,
  { user, users = [], space, spaces = [] }: CaveatTopic,
): boolean {
  const hasNone = (key: EntityKey | undefined): boolean =>
    key === undefined ||
    lookalikeCandidates?.has(key) === false ||
    similarEntities.known.get(key)?.length === 0;
  return (
    lookalikeGroups?.length === 0 &&
    hasNone(user) &&
    hasNone(space) &&
    users.every(hasNone) &&
    spaces.every(hasNone)
  );
}

export async function lookalikeCaveats(
  snapshot: ReadSnapshot,
  topic: CaveatTopic,
): Promise<Caveat[]> {
  const messages: string[] = [];
  const subjects = {
    user: topic.user === undefined ? (topic.users ?? []) : [topic.user],
    space: topic.space === undefined ? (topic.spaces ?? []) : [topic.space],
    group: await findRelevantLookalikeGroups(snapshot, topic),
  };
  for (const kind of ['user', 'space', 'group'] as const) {
    const keys = subjects[kind];
    if (keys.length === 0) continue;
    const found = await findLookalikes(snapshot, kind, keys);
    if (found.size === 0) continue;
    const shown = [...found].slice(0, MAX_CAVEATS);
    const names = await snapshot.names(shown.flat(2));
    for (const [key, others] of shown) {
      messages.push(
        formatLookalikeMessage(
          kind,
          names.id(key),
          others.map((other) => names.id(other)),
        ),
      );
    }
    if (found.size > shown.length) {
      messages.push(
        `${formatCount(found.size - shown.length, `more ${kind}`)} here may have another id. \`whocould doctor\` lists them.`,
      );
    }
  }
  return messages.map((message) => ({ kind: 'lookalike', message }));
}
