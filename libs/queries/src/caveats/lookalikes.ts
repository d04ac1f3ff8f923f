import {
  counted,
  countsAt,
  distinct,
  type EntityKey,
  folded,
  getOrAdd,
  listed,
  quoted,
} from '@whocould/domain';
import type { LabelledEntity } from '@whocould/storage';
import type { Caveat } from '../responses/shared-schemas';
import type { NamedKind } from '../snapshot/named-kinds';
import type { Reading } from '../snapshot/reading';
import type { Resemblance } from '../snapshot/tenant-cache';
import type { Topic } from './topic';

/** Of one text. Thousands of service accounts may have one email. */
const MAX_RESEMBLANCES = 20;
const MAX_CAVEATS = 10;

/**
 * For each of the entities, the others that may be the same: their ids look alike, the id of one is
 * a name or email of the other, or they have one email. Namesakes are too common to count.
 */
export async function lookalikesOf(
  reading: Reading,
  kind: NamedKind,
  keys: readonly EntityKey[],
): Promise<Map<EntityKey, EntityKey[]>> {
  const all = await reading.memory.resemblances.covering(keys, (absent) =>
    resemblancesOf(reading, kind, absent),
  );
  const found = new Map<EntityKey, EntityKey[]>();
  for (const key of keys) {
    const resemblances = all.get(key);
    if (!resemblances?.length) continue;
    const names = await reading.names([key, ...resemblances.map(({ other }) => other)]);
    // An id that has lost all of its labels to a retraction may still hold rows that were matched by them.
    const isStranded = (entity: EntityKey): boolean =>
      !names.everyLabel(entity).some((label) => countsAt(label, reading.position));
    const counting = resemblances.filter(({ labels }) =>
      labels.every(
        (label) =>
          countsAt(label, reading.position) ||
          (label.position <= reading.position && isStranded(label.entity)),
      ),
    );
    found.set(key, distinct(counting.map(({ other }) => other)));
  }
  if (found.size === 0) return found;
  const onRecord = await reading.views.facts.onRecord(
    distinct([...found.values()].flat()),
    reading.position,
  );
  for (const [key, others] of found) {
    const present = others.filter((other) => onRecord.has(other));
    if (present.length > 0) found.set(key, present);
    else found.delete(key);
  }
  return found;
}

async function resemblancesOf(
  reading: Reading,
  kind: NamedKind,
  keys: readonly EntityKey[],
): Promise<[EntityKey, Resemblance[]][]> {
  const { looks, labels } = reading.views;
  const names = await reading.names(keys);
  const ids = keys.map((key) => names.id(key));
  const own = keys.flatMap((key) => names.everyLabel(key)).filter(({ text }) => text !== '');
  const resembling = await looks.resembling(kind, [...ids, ...own.map(({ text }) => text)]);
  const emails = own.filter(({ field }) => field === 'email').map(({ text }) => text);
  const byText = new Map<string, LabelledEntity[]>();
  for (const label of await labels.called(kind, [...ids, ...emails])) {
    getOrAdd(byText, folded(label.text), () => []).push(label);
  }
  const called = (text: string): LabelledEntity[] =>
    byText.get(folded(text))?.slice(0, MAX_RESEMBLANCES) ?? [];

  return keys.map((key) => {
    const id = names.id(key);
    const found: Resemblance[] = [
      ...resembling(id).map((other) => ({ other, labels: [] })),
      ...called(id).map((theirs) => ({
        other: theirs.key,
        labels: [{ ...theirs, entity: theirs.key }],
      })),
      ...names.everyLabel(key).flatMap((label) => [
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

/** The groups that resemble another, as far as the user was ever in them, or they could give a role in the space. */
async function groupsBearingOn(
  reading: Reading,
  { user, space }: Topic,
): Promise<readonly EntityKey[]> {
  const groups = (reading.memory.lookalikeGroups ??= await findLookalikeGroups(reading));
  if (groups.length === 0) return groups;
  const history = reading.history();
  const [person] = await history.people(user === undefined ? [] : [user]);
  if (person) return groups.filter((group) => person.holders.some(({ key }) => key === group));
  await history.loadGroups(groups);
  return groups.filter((group) => {
    const { grants, memberships } = history.dossier(group);
    return space === undefined || grants.has(space) || memberships !== undefined;
  });
}

async function findLookalikeGroups(reading: Reading): Promise<readonly EntityKey[]> {
  const { cache, views } = reading;
  const groups = (await views.entities.ofKind('group')).map(({ key }) => key);
  const signature = `${groups.length} ${(await views.labels.ofKind('group')).length}`;
  if (cache.lookalikeGroups?.signature === signature) return cache.lookalikeGroups.keys;
  const keys = (await resemblancesOf(reading, 'group', groups)).flatMap(([key, others]) =>
    others.length > 0 ? key : [],
  );
  cache.lookalikeGroups = { signature, keys };
  return keys;
}

export function lookalikeSentence(kind: NamedKind, id: string, others: readonly string[]): string {
  const same = kind === 'user' ? 'person' : kind;
  return `The ${kind} ${quoted(id)} may be the same ${same} as ${listed(others.map(quoted), 'or')}, whose access is counted apart.`;
}

export async function lookalikeCaveats(reading: Reading, topic: Topic): Promise<Caveat[]> {
  const messages: string[] = [];
  const subjects = {
    user: topic.user === undefined ? (topic.users ?? []) : [topic.user],
    space: topic.space === undefined ? (topic.spaces ?? []) : [topic.space],
    group: await groupsBearingOn(reading, topic),
  };
  for (const kind of ['user', 'space', 'group'] as const) {
    const keys = subjects[kind];
    if (keys.length === 0) continue;
    const found = await lookalikesOf(reading, kind, keys);
    if (found.size === 0) continue;
    const shown = [...found].slice(0, MAX_CAVEATS);
    const names = await reading.names(shown.flat(2));
    for (const [key, others] of shown) {
      messages.push(
        lookalikeSentence(
          kind,
          names.id(key),
          others.map((other) => names.id(other)),
        ),
      );
    }
    if (found.size > shown.length) {
      messages.push(
        `${counted(found.size - shown.length, `more ${kind}`)} here may have another id. \`whocould doctor\` lists them.`,
      );
    }
  }
  return messages.map((message) => ({ kind: 'lookalike', message }));
}
