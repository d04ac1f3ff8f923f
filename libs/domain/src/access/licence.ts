import {
  type EntityKey,
  type Fact,
  justBefore,
  later,
  type Moment,
  TENANT,
  undoes,
} from '../facts/fact';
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

/** The facts that give the user a subject: their own, then each renaming since. The last has the subject. */
export function subjectLinksAt(history: History, user: Dossier, moment: Moment): Fact[] {
  const links: Fact[] = [];
  let link = user.register('subject').at(moment);
  for (
    ;
    link && !undoes(link, moment);
    link = history.dossier(link.target).register('renamed-to').firstAfter(link)
  ) {
    links.push(link);
  }
  return links;
}

/** Whose licence events count, and up to when. */
type Licensees = [licensee: Dossier, upTo: Moment][];

/** A renamed subject starts with what its old name held, so that a licence does not lapse in between. */
function lineageOf(history: History, subject: EntityKey, moment: Moment): Licensees {
  const lineage: Licensees = [];
  for (let [key, upTo] = [subject, moment]; ;) {
    const dossier = history.dossier(key);
    lineage.push([dossier, upTo]);
    const renaming = dossier.register('renamed-from').at(upTo);
    if (!renaming) return lineage;
    [key, upTo] = [renaming.target, justBefore(renaming)];
  }
}

export function licenceOfSubject(
  history: History,
  subject: EntityKey,
  moment: Moment,
): HeldLicence {
  return licenceAmong(lineageOf(history, subject, moment), undefined);
}

function recordedLicence(history: History, user: Dossier, moment: Moment): HeldLicence {
  const links = subjectLinksAt(history, user, moment);
  const subject = links.at(-1)?.target;
  const lineage = subject === undefined ? [] : lineageOf(history, subject, moment);
  const licence = licenceAmong([[user, moment], ...lineage], user.lastDeletion(moment));
  const isBySubject = licence.facts.some(({ entity }) => entity !== user.key);
  return isBySubject ? { ...licence, facts: [...licence.facts, ...links] } : licence;
}

function licenceAmong(licensees: Licensees, deletion: Fact | undefined): HeldLicence {
  const last = (registersOf: (licensee: Dossier) => Register[]): Fact | undefined => {
    let found: Fact | undefined;
    for (const [licensee, upTo] of licensees) {
      for (const register of registersOf(licensee)) found = later(found, register.at(upTo));
    }
    return found;
  };
  const assignment = last((licensee) => [licensee.register('licence')]);
  const name = assignment?.value;
  // With no assignment on record, a revocation of any licence shows that none is held.
  const revocation = last((each) => (name ? [each.item(WHICHEVER), each.item(name)] : each.items));
  const ending = later(revocation, deletion);

  if (assignment && !undoes(ending, assignment))
    return { name: assignment.value, source: 'assigned', facts: [assignment] };
  if (ending) return { name: NO_LICENCE, source: 'revoked', facts: [ending] };
  return { name: null, source: 'not-on-record', facts: [] };
}
