import { type Fact, later, type Moment, TENANT, undoes } from '../facts/fact';
import type { Dossier } from '../history/dossier';
import type { History } from '../history/history';
import type { Register } from '../history/register';
import { NO_LICENCE } from '../policy/policy-definition';

export type LicenceSource = 'assigned' | 'revoked' | 'default' | 'not-on-record';

export interface HeldLicence {
  /** Null where nothing is on record. */
  readonly name: string | null;
  readonly source: LicenceSource;
  /** The deciding fact first. */
  readonly facts: readonly Fact[];
}

const WHICHEVER = '';

/** Licence events count for the subject that the user has at this moment, whenever they came. */
export function licenceAt(history: History, user: Dossier, moment: Moment): HeldLicence {
  const recorded = recordedLicence(history, user, moment);
  if (recorded.name !== null && recorded.name !== NO_LICENCE) return recorded;
  const fallback = history.dossier(TENANT).register('default-licence').at(moment);
  if (!fallback?.value) return recorded;
  return { name: fallback.value, source: 'default', facts: [fallback, ...recorded.facts] };
}

function recordedLicence(history: History, user: Dossier, moment: Moment): HeldLicence {
  const link = user.register('subject').at(moment);
  const licensees = link ? [user, history.dossier(link.target)] : [user];
  const last = (registersOf: (licensee: Dossier) => Register[]): Fact | undefined => {
    let found: Fact | undefined;
    for (const licensee of licensees) {
      for (const register of registersOf(licensee)) found = later(found, register.at(moment));
    }
    return found;
  };
  const withLink = (fact: Fact): Fact[] =>
    link && fact.entity !== user.key ? [fact, link] : [fact];

  const assignment = last((licensee) => [licensee.register('licence')]);
  const name = assignment?.value;
  // With no assignment on record, a revocation of any licence shows that none is held.
  const revocation = last((each) => (name ? [each.item(WHICHEVER), each.item(name)] : each.items));
  const ending = later(revocation, user.lastDeletion(moment));

  if (assignment && !undoes(ending, assignment)) {
    return { name: assignment.value, source: 'assigned', facts: withLink(assignment) };
  }
  if (ending) return { name: NO_LICENCE, source: 'revoked', facts: withLink(ending) };
  return { name: null, source: 'not-on-record', facts: [] };
}
