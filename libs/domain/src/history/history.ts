import { type EntityKey, EVERYONE, type Fact } from '../facts/fact';
import type { Policy } from '../policy/policy';
import type { Dossier } from './dossier';

/** What a tenant's log says up to one position, as far as it has been loaded. */
export interface History {
  /** Throws for an entity that was not loaded: an empty dossier would read as "no access". */
  dossier(key: EntityKey): Dossier;
  /** The policy that an adoption names, or the default where there is none. */
  policyOf(adoption: Fact | undefined): Policy;
}

/** Every group that a user or a group was ever directly in. */
export function parentsOf(member: Dossier): EntityKey[] {
  return [...(member.memberships?.items ?? [])];
}

/** Every group that the user may ever have been in, directly or through other groups. */
export function groupsOf(history: History, user: Dossier): EntityKey[] {
  const groups = new Set([EVERYONE, ...parentsOf(user)]);
  for (const group of groups) {
    for (const parent of history.dossier(group).memberships?.items ?? []) groups.add(parent);
  }
  return [...groups];
}

/** The subjects that a user was given, or that a subject was renamed to or from. */
export function subjectsNextTo(dossier: Dossier): EntityKey[] {
  const links = [
    dossier.register('subject'),
    dossier.register('renamed-to'),
    dossier.register('renamed-from'),
  ];
  return links.flatMap(({ facts }) => facts.map((fact) => fact.target));
}

/** Every subject that may ever have been the user's. */
export function subjectsOf(history: History, user: Dossier): EntityKey[] {
  const subjects = new Set(subjectsNextTo(user));
  for (const subject of subjects)
    for (const next of subjectsNextTo(history.dossier(subject))) subjects.add(next);
  return [...subjects];
}
