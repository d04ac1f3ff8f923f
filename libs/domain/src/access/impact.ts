import { deletesAssignment, REPLACEMENT_WINDOW_MS } from '../facts/assignment';
import {
  type EntityKey,
  type EntityKind,
  EVERYONE,
  type Fact,
  momentBefore,
  NO_TARGET,
} from '../facts/fact';
import { type EntityHistory, isGrant } from '../history/entity-history';
import { type TenantHistory, linkedSubjectsOf, findAllSubjects } from '../history/tenant-history';
import { FOREVER, coveringPeriod, type Period, type Position } from '../time';
import type { Person } from './person';

/** The users whose access may have changed, in terms that a store can look up. */
export interface AffectedUsers {
  everyone: boolean;
  admins: boolean;
  readonly users: Set<EntityKey>;
  /** Every user who was ever linked to one of these groups, subjects or spaces. */
  readonly linkedTo: Set<EntityKey>;
}

/** The periods in which the new facts about one entity may have changed access. */
interface AffectedPeriods {
  inEverySpace: Period | undefined;
  readonly bySpace: Map<EntityKey, Period>;
}

/** The periods in which new facts may have changed a person's profile, and their access to each space. */
export interface PersonImpact {
  readonly profile: Period | undefined;
  readonly bySpace: ReadonlyMap<EntityKey, Period>;
}

/** Which pairs the facts after a position may have changed, and in which periods. */
export class ChangeImpact {
  readonly affectedUsers: AffectedUsers = {
    everyone: false,
    admins: false,
    users: new Set(),
    linkedTo: new Set(),
  };
  private readonly affectedBySharedEntity = new Map<EntityKey, AffectedPeriods>();
  private readonly spaces = new Map<EntityKey, Period>();
  private readonly newlyMentionedSpaces = new Map<EntityKey, Period>();

  constructor(private readonly since: Position) {}

  /** The user's facts are read later, in `affectedPeriodsFor`, so that few histories are in memory at once. */
  addUser(user: EntityKey): void {
    this.affectedUsers.users.add(user);
  }

  add(kind: Exclude<EntityKind, 'user'>, entityHistory: EntityHistory): void {
    if (kind === 'space') return this.addSpace(entityHistory);
    // Shares are evaluated on demand, and are not part of the view.
    if (kind === 'resource' || kind === 'app') return;
    const affected = this.periodsAffectedBy(entityHistory);
    if (!affected.inEverySpace && affected.bySpace.size === 0) return;
    this.affectedBySharedEntity.set(entityHistory.key, affected);
    if (kind === 'tenant') this.affectedUsers.everyone = true;
    else this.affectedUsers.linkedTo.add(entityHistory.key);
  }

  /** `allSpaces` lists every space in which the person may ever have had a standing. */
  affectedPeriodsFor(
    person: Person,
    isEverAdmin: boolean,
    allSpaces: () => Iterable<EntityKey>,
  ): PersonImpact {
    const own = this.periodsAffectedBy(person.ownHistory, person.history);
    const periods = own.bySpace;
    let { inEverySpace } = own;
    // A newly known user can gain access through `everyone`. Any other access has its own fact about them.
    const newlyOnRecord = person.ownHistory.periodNewlyOnRecord(this.since);
    const everyone = person.history.entityHistory(EVERYONE);
    if (isEverAdmin || everyone.memberships)
      inEverySpace = coveringPeriod(inEverySpace, newlyOnRecord);
    else widenPeriods(periods, everyone.grants.keys(), newlyOnRecord);

    const holders = person.holders.map(({ key }) => key);
    for (const key of [
      person.tenant.key,
      ...holders,
      ...findAllSubjects(person.history, person.ownHistory),
    ]) {
      const affected = this.affectedBySharedEntity.get(key);
      inEverySpace = coveringPeriod(inEverySpace, affected?.inEverySpace);
      for (const [space, period] of affected?.bySpace ?? []) widenPeriod(periods, space, period);
    }
    if (inEverySpace || this.spaces.size > 0) {
      for (const space of allSpaces()) {
        widenPeriod(periods, space, coveringPeriod(inEverySpace, this.spaces.get(space)));
      }
    }
    if (isEverAdmin)
      for (const [space, period] of this.newlyMentionedSpaces) widenPeriod(periods, space, period);
    return { profile: coveringPeriod(inEverySpace, newlyOnRecord), bySpace: periods };
  }

  /** The period in which the space's existence or its details may have changed. */
  affectedPeriodOfSpace(space: EntityKey): Period | undefined {
    return coveringPeriod(this.spaces.get(space), this.newlyMentionedSpaces.get(space));
  }

  private addSpace(space: EntityHistory): void {
    // Admins have access from a space's first mention. Anyone else needs a grant, which has its own fact.
    const newlyOnRecord = space.periodNewlyOnRecord(this.since);
    if (newlyOnRecord) this.affectedUsers.admins = true;
    widenPeriod(this.newlyMentionedSpaces, space.key, newlyOnRecord);
    const period = this.periodsAffectedBy(space).inEverySpace;
    if (!period) return;
    this.spaces.set(space.key, period);

    const attributes = new Set(this.effectiveNewFacts(space).map((fact) => fact.attribute));
    if (attributes.has('created') || attributes.has('deleted') || attributes.has('type')) {
      this.affectedUsers.admins = true;
      this.affectedUsers.linkedTo.add(space.key);
    } else if (attributes.has('owner')) {
      const owners = space.register('owner');
      const before = owners.at(momentBefore({ time: period.from, position: 1 }));
      for (const { target } of [...(before ? [before] : []), ...owners.collectFacts(period, [])]) {
        if (target !== NO_TARGET) this.addUser(target);
      }
    }
  }

  /** If `history` is given, a membership affects only the spaces in which its group has grants. */
  private periodsAffectedBy(
    entityHistory: EntityHistory,
    history?: TenantHistory,
  ): AffectedPeriods {
    const affected: AffectedPeriods = { inEverySpace: undefined, bySpace: new Map() };
    // If a subject was renamed, its fact can stay in effect past the next fact in the same register.
    const hasRenamedSubject =
      history !== undefined &&
      linkedSubjectsOf(entityHistory).some((key) => isRenamed(history.entityHistory(key)));
    const outlasts = ({ attribute }: Fact): boolean =>
      attribute === 'subject' ? hasRenamedSubject : isRenamed(entityHistory);
    for (const fact of this.effectiveNewFacts(entityHistory)) {
      const period =
        outlasts(fact) || fact.attribute === 'list-taken' || precedesDeletion(entityHistory, fact)
          ? { from: fact.time, to: FOREVER }
          : entityHistory.registerOf(fact).validityOf(fact);
      const group = fact.attribute === 'member' ? history?.entityHistory(fact.target) : undefined;
      if (isGrant(fact)) widenPeriod(affected.bySpace, fact.target, period);
      else if (group && !group.tenantRoles && !group.memberships)
        widenPeriods(affected.bySpace, group.grants.keys(), period);
      else affected.inEverySpace = coveringPeriod(affected.inEverySpace, period);
    }
    return affected;
  }

  /** The new facts, except those that change nothing: Qlik repeats a space's type with each grant. */
  private effectiveNewFacts(entityHistory: EntityHistory): Fact[] {
    return entityHistory.factsAfter(this.since).filter((fact) => {
      if (fact.attribute !== 'type') return fact.attribute !== 'mention';
      const before = entityHistory.registerOf(fact).at(momentBefore(fact));
      return before?.value !== fact.value || before.position > this.since;
    });
  }
}

/** What a deleted assignment clears depends on the facts just before it, so these outlast it. */
function precedesDeletion(entityHistory: EntityHistory, fact: Fact): boolean {
  if (fact.attribute !== 'roles-cleared') return false;
  const window = { from: fact.time, to: fact.time + REPLACEMENT_WINDOW_MS };
  return entityHistory.registerOf(fact).collectFacts(window, []).some(deletesAssignment);
}

function isRenamed(subject: EntityHistory): boolean {
  return (
    subject.register('renamed-to').facts.length + subject.register('renamed-from').facts.length > 0
  );
}

function widenPeriod(
  periods: Map<EntityKey, Period>,
  space: EntityKey,
  by: Period | undefined,
): void {
  if (by) periods.set(space, coveringPeriod(periods.get(space), by));
}

function widenPeriods(
  periods: Map<EntityKey, Period>,
  spaces: Iterable<EntityKey>,
  by: Period | undefined,
): void {
  if (by) for (const space of spaces) widenPeriod(periods, space, by);
}

/** The users whose access may depend on retracted facts. Retractions are rare, so all of it is recomputed. */
export class RetractionImpact {
  readonly affectedUsers: AffectedUsers = {
    everyone: false,
    admins: false,
    users: new Set(),
    linkedTo: new Set(),
  };

  add(kind: EntityKind, fact: Pick<Fact, 'entity' | 'attribute'>): void {
    const { affectedUsers } = this;
    if (kind === 'user') affectedUsers.users.add(fact.entity);
    else if (kind === 'tenant') affectedUsers.everyone = true;
    else if (kind !== 'resource' && kind !== 'app') affectedUsers.linkedTo.add(fact.entity);
    // Admins have access from a space's first mention, and the retracted fact may have been that mention.
    if (kind === 'space' || isGrant(fact)) affectedUsers.admins = true;
  }
}
