import {
  chunksOf,
  type EntityKey,
  findAllSubjects,
  getOrAdd,
  NO_LICENCE,
  parentsOf,
  roleOfMark,
  sortDistinct,
  type ValidTime,
} from '@whocould/domain';
import type { MarkRow } from '@whocould/storage';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { StateScope } from '../../state/tenant-state';

const USERS_PER_CHUNK = 500;

export interface Suspects {
  readonly scope: StateScope;
  /** The ids of the subjects that no user has. The scope has others too, whose users it may lack. */
  readonly unmatchedSubjects: ReadonlySet<string>;
}

/** Uses the stored traits and marks to find the few entities that a finding can be about. Only for the latest position. */
export async function findSuspects(snapshot: ReadSnapshot, at: ValidTime): Promise<Suspects> {
  const { entities, facts, marks } = snapshot.views;
  const all = await marks.list();
  const marked = all.filter(({ mark }) => roleOfMark(mark) === undefined);
  const { untyped, withUnknownRoles } = await findSuspectSpaces(snapshot, at, all);
  const unlicensed = await findUnlicensedUsers(snapshot, at);
  const unmatched = await findUnmatchedSubjects(snapshot, at);

  const found = {
    user: unlicensed.slice(),
    group: [] as EntityKey[],
    space: [...untyped, ...withUnknownRoles],
    subject: unmatched.map(({ key }) => key),
  };
  for (const { key, kind } of [
    ...(await entities.findByKeys(marked.map(({ entity }) => entity))),
    ...(await facts.findReferrers(withUnknownRoles)),
  ]) {
    if (kind in found) found[kind as keyof typeof found].push(key);
  }
  // A share makes its holder a member.
  const shared = unlicensed.length > 0 ? await findSpacesWithShares(snapshot) : [];
  const scope = await widenScope(snapshot, {
    users: sortDistinct(found.user),
    groups: found.group,
    spaces: found.space.concat(shared),
    subjects: found.subject,
  });
  return { scope, unmatchedSubjects: new Set(unmatched.map(({ id }) => id)) };
}

async function findSuspectSpaces(
  snapshot: ReadSnapshot,
  at: ValidTime,
  marks: readonly MarkRow[],
): Promise<Record<'untyped' | 'withUnknownRoles', EntityKey[]>> {
  const { traits } = snapshot.views;
  const roles = new Map<EntityKey, string[]>();
  for (const { entity, mark } of marks) {
    const role = roleOfMark(mark);
    if (role !== undefined) getOrAdd(roles, entity, () => []).push(role);
  }
  const suspects = { untyped: [] as EntityKey[], withUnknownRoles: [] as EntityKey[] };
  for (const name of await traits.listValues('type')) {
    const type = snapshot.policyAt(at).spaceType(name === '' ? null : name);
    for (const space of await traits.findHolders('type', name, at)) {
      if (!type) suspects.untyped.push(space);
      else if (roles.get(space)?.some((role) => !type.roles.has(role)))
        suspects.withUnknownRoles.push(space);
    }
  }
  return suspects;
}

/** The active users whose licence is not on record, or not in the policy. */
async function findUnlicensedUsers(snapshot: ReadSnapshot, at: ValidTime): Promise<EntityKey[]> {
  const { traits } = snapshot.views;
  const policy = snapshot.policyAt(at);
  const users: EntityKey[][] = [];
  for (const name of policy.hasLicences ? await traits.listValues('licence') : []) {
    const isKnown = name === NO_LICENCE || (name !== '' && policy.tableFor(name) !== undefined);
    if (!isKnown) users.push(await traits.findHolders('licence', name, at));
  }
  return users.flat();
}

async function findUnmatchedSubjects(
  { views }: ReadSnapshot,
  at: ValidTime,
): Promise<{ key: EntityKey; id: string }[]> {
  const matched = new Set((await views.traits.findValuesAt('subject', at)).map(Number));
  return (await views.entities.findByKind('subject')).filter(({ key }) => !matched.has(key));
}

async function findSpacesWithShares(snapshot: ReadSnapshot): Promise<EntityKey[]> {
  const ids = [...(await snapshot.spacesWithShares())];
  return [...(await snapshot.findKeys('space', ids)).values()];
}

/** Adds the groups, subjects and spaces that the suspects' own state depends on. */
async function widenScope(snapshot: ReadSnapshot, given: StateScope): Promise<StateScope> {
  const groups = new Set(given.groups);
  const spaces = new Set(given.spaces);
  const subjects = new Set(given.subjects);
  const history = snapshot.history();
  for (const chunk of chunksOf(given.users, USERS_PER_CHUNK)) {
    for (const { ownHistory, holders } of await history.loadPeople(chunk)) {
      for (const { key } of holders.slice(1)) groups.add(key);
      for (const key of [...ownHistory.grants.keys(), ...(ownHistory.ownedKeys ?? [])])
        spaces.add(key);
      for (const key of findAllSubjects(history, ownHistory)) subjects.add(key);
    }
    history.release(chunk);
  }
  await history.loadGroups([...groups]);
  for (const key of groups) {
    const group = history.entityHistory(key);
    for (const parent of parentsOf(group)) groups.add(parent);
    for (const space of group.grants.keys()) spaces.add(space);
  }
  const sorted = (keys: ReadonlySet<EntityKey>): EntityKey[] => sortDistinct([...keys]);
  return { ...given, groups: sorted(groups), spaces: sorted(spaces), subjects: sorted(subjects) };
}
