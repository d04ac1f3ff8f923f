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

/** A user or a subject whose licence events count, and which of them do. */
interface Licensee {
  readonly dossier: Dossier;
  readonly upTo: Moment;
  /** The renaming that gave this subject the licence of the next in its lineage. */
  readonly renaming?: Fact;
  /** For a subject that was renamed away and back: what came before went with the other name. */
  after?: Moment;
}

/** A subject, then each name that it had before, so that a licence does not lapse in between. */
function lineageOf(history: History, subject: EntityKey, moment: Moment): Licensee[] {
  const lineage: Licensee[] = [];
  for (let [key, upTo] = [subject, moment]; ;) {
    const dossier = history.dossier(key);
    const renaming = dossier.register('renamed-from').at(upTo);
    const sameName = lineage.findLast((each) => each.dossier === dossier);
    if (sameName) sameName.after = upTo;
    lineage.push({ dossier, upTo, renaming });
    if (!renaming) return lineage;
    [key, upTo] = [renaming.target, justBefore(renaming)];
  }
}

export function licenceOfSubject(
  history: History,
  subject: EntityKey,
  moment: Moment,
): HeldLicence {
  return licenceAmong(lineageOf(history, subject, moment));
}

function recordedLicence(history: History, user: Dossier, moment: Moment): HeldLicence {
  const links = subjectLinksAt(history, user, moment);
  const subject = links.at(-1)?.target;
  const lineage = subject === undefined ? [] : lineageOf(history, subject, moment);
  const licence = licenceAmong(lineage, { dossier: user, upTo: moment });
  const isBySubject = licence.facts.some(({ entity }) => entity !== user.key);
  return isBySubject ? { ...licence, facts: [...licence.facts, ...links] } : licence;
}

/** The latest assignment that nothing has ended or replaced. */
function licenceAmong(lineage: readonly Licensee[], user?: Licensee): HeldLicence {
  const licensees = user ? [user, ...lineage] : lineage;
  const deletion = user?.dossier.lastDeletion(user.upTo);
  let held: Fact | undefined;
  let ending: Fact | undefined;
  for (const [index, holder] of licensees.entries()) {
    const assignment = lastOf(holder, holder.dossier.register('licence'));
    if (!assignment) continue;
    let revocation = deletion;
    let replacement: Fact | undefined;
    for (const [otherIndex, other] of licensees.entries()) {
      // An event for a subject touches only a licence that the subject had at that time.
      const bearing = (register: Register): Fact | undefined => {
        const fact = lastOf(other, register);
        if (holder === user || other === user || other === holder) return fact;
        return otherIndex < index && other.renaming && undoes(fact, other.renaming)
          ? fact
          : undefined;
      };
      const { dossier } = other;
      revocation = later(revocation, bearing(dossier.item(WHICHEVER)));
      revocation = later(revocation, bearing(dossier.item(assignment.value ?? WHICHEVER)));
      replacement = later(replacement, bearing(dossier.register('licence')));
    }
    if (undoes(replacement, assignment)) continue;
    if (undoes(revocation, assignment)) ending = later(ending, revocation);
    else held = later(held, assignment);
  }
  if (held) return { name: held.value, source: 'assigned', facts: [held] };
  ending ??= later(lastRevocation(licensees), deletion);
  if (ending) return { name: NO_LICENCE, source: 'revoked', facts: [ending] };
  return { name: null, source: 'not-on-record', facts: [] };
}

/** With no assignment on record, a revocation of any licence shows that none is held. */
function lastRevocation(licensees: readonly Licensee[]): Fact | undefined {
  return licensees
    .flatMap((licensee) => licensee.dossier.items.map((register) => lastOf(licensee, register)))
    .reduce(later, undefined);
}

function lastOf({ upTo, after }: Licensee, register: Register): Fact | undefined {
  const fact = register.at(upTo);
  return !after || undoes(fact, after) ? fact : undefined;
}
