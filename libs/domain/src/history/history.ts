import { distinct } from '../collections';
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

/** Every group that the user was ever in. */
export function groupsOf(user: Dossier): EntityKey[] {
  return distinct([EVERYONE, ...(user.memberships?.items ?? [])]);
}

/** Every subject that the user ever had. */
export function subjectsOf(user: Dossier): EntityKey[] {
  return distinct(user.register('subject').facts.map((fact) => fact.target));
}
