import { type EntityKey, EVERYONE, type Fact } from '../facts/fact';
import type { Policy } from '../policy/policy';
import type { EntityHistory } from './entity-history';

/** What a tenant's log says up to one position, as far as it has been loaded. */
export interface TenantHistory {
  /** Throws for an entity that was not loaded: an empty history would read as "no access". */
  entityHistory(key: EntityKey): EntityHistory;
  /** The policy that an adoption names, or the default where there is none. */
  policyOf(adoption: Fact | undefined): Policy;
}

/** Every group that a user or a group was ever directly in. */
export function parentsOf(member: EntityHistory): EntityKey[] {
  return [...(member.memberships?.items ?? [])];
}

/** Every group that the user may ever have been in, directly or through other groups. */
export function findAllGroups(history: TenantHistory, user: EntityHistory): EntityKey[] {
  const groups = new Set([EVERYONE, ...parentsOf(user)]);
  for (const group of groups) {
    for (const parent of history.entityHistory(group).memberships?.items ?? []) groups.add(parent);
  }
  return [...groups];
}

/** The subjects that a user was given, or that a subject was renamed to or from. */
export function linkedSubjectsOf(entityHistory: EntityHistory): EntityKey[] {
  const links = [
    entityHistory.register('subject'),
    entityHistory.register('renamed-to'),
    entityHistory.register('renamed-from'),
  ];
  return links.flatMap(({ facts }) => facts.map((fact) => fact.target));
}

/** Every subject that may ever have been the user's. */
export function findAllSubjects(history: TenantHistory, user: EntityHistory): EntityKey[] {
  const subjects = new Set(linkedSubjectsOf(user));
  for (const subject of subjects)
    for (const next of linkedSubjectsOf(history.entityHistory(subject))) subjects.add(next);
  return [...subjects];
}
