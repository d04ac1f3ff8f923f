import {
  type EntityKey,
  type Fact,
  inOrder,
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

/** A user or a subject, and the stretch in which its licence events count for the user. */
interface Stretch {
  readonly dossier: Dossier;
  readonly after?: Moment;
  readonly upTo: Moment;
}

export function licenceOfSubject(
  history: History,
  subject: EntityKey,
  moment: Moment,
): HeldLicence {
  const held = latest(assignmentsOf(history, subject, moment));
  return held ? heldBy(held) : lackOf([{ dossier: history.dossier(subject), upTo: moment }]);
}

function recordedLicence(history: History, user: Dossier, moment: Moment): HeldLicence {
  const links = subjectLinksAt(history, user, moment);
  const subject = links.at(-1)?.target;
  const own: Stretch = { dossier: user, upTo: moment };
  const trail = subject === undefined ? [own] : [own, ...trailOf(history, user, subject, moment)];
  const bySubject = subject === undefined ? [] : assignmentsOf(history, subject, moment);
  const held = latest([
    ...assignmentIn(own).filter((fact) => trail.every((each) => survives(fact, each))),
    ...bySubject.filter((fact) => survives(fact, own)),
  ]);
  const licence = held ? heldBy(held) : lackOf(trail);
  const isBySubject = licence.facts.some(({ entity }) => entity !== user.key);
  return isBySubject ? { ...licence, facts: [...licence.facts, ...links] } : licence;
}

/** The subject since a renaming brought the user to it, then each that they had before in the same way. */
function trailOf(history: History, user: Dossier, subject: EntityKey, moment: Moment): Stretch[] {
  const movedUser = (renaming: Fact): boolean =>
    subjectLinksAt(history, user, justBefore(renaming)).at(-1)?.target === renaming.target;
  const trail: Stretch[] = [];
  for (let [key, upTo] = [subject, moment]; ;) {
    const dossier = history.dossier(key);
    const renamings = dossier.register('renamed-from');
    let after = renamings.at(upTo);
    while (after && !movedUser(after)) after = renamings.at(justBefore(after));
    trail.push({ dossier, after, upTo });
    if (!after) return trail;
    [key, upTo] = [after.target, justBefore(after)];
  }
}

/** The assignments that a subject holds: its own last one, and those that renamings have brought since. */
function assignmentsOf(history: History, subject: EntityKey, moment: Moment): Fact[] {
  const lastRenaming = (key: EntityKey, upTo: Moment): Fact | undefined =>
    history.dossier(key).register('renamed-from').at(upTo);
  const last = lastRenaming(subject, moment);
  const renamings = new Set(last ? [last] : []);
  for (const renaming of renamings) {
    for (const key of [renaming.entity, renaming.target]) {
      const earlier = lastRenaming(key, justBefore(renaming));
      if (earlier) renamings.add(earlier);
    }
  }

  const joined = new Map<Fact, Fact[]>();
  const heldAt = (key: EntityKey, upTo: Moment): Fact[] => {
    const after = lastRenaming(key, upTo);
    const stretch = { dossier: history.dossier(key), after, upTo };
    const brought = (after && joined.get(after)) ?? [];
    return [...brought, ...assignmentIn(stretch)].filter((fact) => survives(fact, stretch));
  };
  for (const renaming of [...renamings].sort(inOrder)) {
    const both = [renaming.entity, renaming.target].flatMap((key) =>
      heldAt(key, justBefore(renaming)),
    );
    // Of each licence only the latest assignment can matter.
    joined.set(renaming, [
      ...new Map(both.sort(inOrder).map((fact) => [fact.value, fact])).values(),
    ]);
  }
  return heldAt(subject, moment);
}

/** Assigning `none` gives nothing, so it cannot hide a licence that another subject brings. */
function assignmentIn(stretch: Stretch): Fact[] {
  const fact = lastOf(stretch, stretch.dossier.register('licence'));
  return fact && fact.value !== NO_LICENCE ? [fact] : [];
}

function survives(assignment: Fact, stretch: Stretch): boolean {
  const replacement = lastOf(stretch, stretch.dossier.register('licence'));
  return !undoes(later(replacement, revocationOf(assignment, stretch)), assignment);
}

function revocationOf({ value }: Fact, stretch: Stretch): Fact | undefined {
  const { dossier } = stretch;
  const registers = [
    dossier.register('deleted'),
    dossier.item(WHICHEVER),
    dossier.item(value ?? WHICHEVER),
  ];
  return latest(registers.map((register) => lastOf(stretch, register)));
}

function heldBy(assignment: Fact): HeldLicence {
  return { name: assignment.value, source: 'assigned', facts: [assignment] };
}

/** Why nothing is held. With no assignment on record, a revocation of any licence shows that none is. */
function lackOf(trail: readonly Stretch[]): HeldLicence {
  const lastAmong = (registersOf: (dossier: Dossier) => Register[]): Fact | undefined =>
    latest(
      trail.flatMap((each) => registersOf(each.dossier).map((register) => lastOf(each, register))),
    );
  const assignment = lastAmong((dossier) => [dossier.register('licence')]);
  const ending = assignment
    ? latest(trail.map((each) => revocationOf(assignment, each)))
    : lastAmong((dossier) => [dossier.register('deleted'), ...dossier.items]);
  if (assignment && !undoes(ending, assignment)) return heldBy(assignment);
  if (ending) return { name: NO_LICENCE, source: 'revoked', facts: [ending] };
  return { name: null, source: 'not-on-record', facts: [] };
}

function latest(facts: readonly (Fact | undefined)[]): Fact | undefined {
  return facts.reduce(later, undefined);
}

function lastOf({ upTo, after }: Stretch, register: Register): Fact | undefined {
  const fact = register.at(upTo);
  return !after || undoes(fact, after) ? fact : undefined;
}
