import {
  type EntityKey,
  type Fact,
  compareMoments,
  momentBefore,
  laterFact,
  type Moment,
  TENANT,
  isAfter,
} from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { TenantHistory } from '../history/tenant-history';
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
export function licenceAt(
  history: TenantHistory,
  user: EntityHistory,
  moment: Moment,
): HeldLicence {
  const recorded = recordedLicence(history, user, moment);
  if (recorded.name !== null && recorded.name !== NO_LICENCE) return recorded;
  const fallback = history.entityHistory(TENANT).register('default-licence').at(moment);
  if (!fallback?.value) return recorded;
  return { name: fallback.value, source: 'default', facts: [fallback, ...recorded.facts] };
}

/** The facts that give the user a subject: their own, then each renaming since. The last has the subject. */
export function subjectLinksAt(
  history: TenantHistory,
  user: EntityHistory,
  moment: Moment,
): Fact[] {
  const links: Fact[] = [];
  let link = user.register('subject').at(moment);
  for (
    ;
    link && !isAfter(link, moment);
    link = history.entityHistory(link.target).register('renamed-to').firstAfter(link)
  ) {
    links.push(link);
  }
  return links;
}

/** A user or a subject, and the stretch in which its licence events count for the user. */
interface Stretch {
  readonly entityHistory: EntityHistory;
  readonly after?: Moment;
  readonly upTo: Moment;
}

export function licenceOfSubject(
  history: TenantHistory,
  subject: EntityKey,
  moment: Moment,
): HeldLicence {
  const held = latest(assignmentsOf(history, subject, moment));
  return held
    ? heldBy(held)
    : lackOf([{ entityHistory: history.entityHistory(subject), upTo: moment }]);
}

function recordedLicence(history: TenantHistory, user: EntityHistory, moment: Moment): HeldLicence {
  const links = subjectLinksAt(history, user, moment);
  const subject = links.at(-1)?.target;
  const own: Stretch = { entityHistory: user, upTo: moment };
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
function trailOf(
  history: TenantHistory,
  user: EntityHistory,
  subject: EntityKey,
  moment: Moment,
): Stretch[] {
  const movedUser = (renaming: Fact): boolean =>
    subjectLinksAt(history, user, momentBefore(renaming)).at(-1)?.target === renaming.target;
  const trail: Stretch[] = [];
  let key = subject;
  let upTo = moment;
  for (;;) {
    const entityHistory = history.entityHistory(key);
    const renamings = entityHistory.register('renamed-from');
    let after = renamings.at(upTo);
    while (after && !movedUser(after)) after = renamings.at(momentBefore(after));
    trail.push({ entityHistory, after, upTo });
    if (!after) return trail;
    key = after.target;
    upTo = momentBefore(after);
  }
}

/** The assignments that a subject holds: its own last one, and those that renamings have brought since. */
function assignmentsOf(history: TenantHistory, subject: EntityKey, moment: Moment): Fact[] {
  const lastRenaming = (key: EntityKey, upTo: Moment): Fact | undefined =>
    history.entityHistory(key).register('renamed-from').at(upTo);
  const last = lastRenaming(subject, moment);
  const renamings = new Set(last ? [last] : []);
  for (const renaming of renamings) {
    for (const key of [renaming.entity, renaming.target]) {
      const earlier = lastRenaming(key, momentBefore(renaming));
      if (earlier) renamings.add(earlier);
    }
  }

  const joined = new Map<Fact, Fact[]>();
  const heldAt = (key: EntityKey, upTo: Moment): Fact[] => {
    const after = lastRenaming(key, upTo);
    const stretch = { entityHistory: history.entityHistory(key), after, upTo };
    const brought = (after && joined.get(after)) ?? [];
    return [...brought, ...assignmentIn(stretch)].filter((fact) => survives(fact, stretch));
  };
  for (const renaming of [...renamings].sort(compareMoments)) {
    const both = [renaming.entity, renaming.target].flatMap((key) =>
      heldAt(key, momentBefore(renaming)),
    );
    // Of each licence only the latest assignment can matter.
    joined.set(renaming, [
      ...new Map(both.sort(compareMoments).map((fact) => [fact.value, fact])).values(),
    ]);
  }
  return heldAt(subject, moment);
}

/** Assigning `none` gives nothing, so it cannot hide a licence that another subject brings. */
function assignmentIn(stretch: Stretch): Fact[] {
  const fact = lastOf(stretch, stretch.entityHistory.register('licence'));
  return fact && fact.value !== NO_LICENCE ? [fact] : [];
}

function survives(assignment: Fact, stretch: Stretch): boolean {
  const replacement = lastOf(stretch, stretch.entityHistory.register('licence'));
  return !isAfter(laterFact(replacement, revocationOf(assignment, stretch)), assignment);
}

function revocationOf({ value }: Fact, stretch: Stretch): Fact | undefined {
  const { entityHistory } = stretch;
  const registers = [
    entityHistory.register('deleted'),
    entityHistory.item(WHICHEVER),
    entityHistory.item(value ?? WHICHEVER),
  ];
  return latest(registers.map((register) => lastOf(stretch, register)));
}

function heldBy(assignment: Fact): HeldLicence {
  return { name: assignment.value, source: 'assigned', facts: [assignment] };
}

/** Why nothing is held. With no assignment on record, a revocation of any licence shows that none is. */
function lackOf(trail: readonly Stretch[]): HeldLicence {
  const lastAmong = (registersOf: (entityHistory: EntityHistory) => Register[]): Fact | undefined =>
    latest(
      trail.flatMap((each) =>
        registersOf(each.entityHistory).map((register) => lastOf(each, register)),
      ),
    );
  const assignment = lastAmong((entityHistory) => [entityHistory.register('licence')]);
  const ending = assignment
    ? latest(trail.map((each) => revocationOf(assignment, each)))
    : lastAmong((entityHistory) => [
        entityHistory.register('deleted'),
        ...entityHistory.itemRegisters,
      ]);
  if (assignment && !isAfter(ending, assignment)) return heldBy(assignment);
  if (ending) return { name: NO_LICENCE, source: 'revoked', facts: [ending] };
  return { name: null, source: 'not-on-record', facts: [] };
}

function latest(facts: readonly (Fact | undefined)[]): Fact | undefined {
  return facts.reduce(laterFact, undefined);
}

function lastOf({ upTo, after }: Stretch, register: Register): Fact | undefined {
  const fact = register.at(upTo);
  return !after || isAfter(fact, after) ? fact : undefined;
}
