import {
  type EntityKey,
  type EntityKind,
  EVERYONE,
  type Fact,
  justBefore,
  NO_TARGET,
} from '../facts/fact';
import { type Dossier, isGrant } from '../history/dossier';
import { type History, subjectsNextTo, subjectsOf } from '../history/history';
import { FOREVER, hull, type Period, type Position } from '../time';
import type { Person } from './person';

/** The users whose access may have changed, in terms that a store can look up. */
export interface Audience {
  everyone: boolean;
  admins: boolean;
  readonly users: Set<EntityKey>;
  /** Whoever was ever linked to one of these groups, subjects or spaces. */
  readonly linkedTo: Set<EntityKey>;
}

/** What the new facts about one entity unsettle. */
interface Unsettled {
  inEverySpace: Period | undefined;
  readonly bySpace: Map<EntityKey, Period>;
}

/** Which pairs the facts after a position may have changed, and in which periods. */
export class Impact {
  readonly audience: Audience = {
    everyone: false,
    admins: false,
    users: new Set(),
    linkedTo: new Set(),
  };
  private readonly shared = new Map<EntityKey, Unsettled>();
  private readonly spaces = new Map<EntityKey, Period>();
  private readonly namedSpaces = new Map<EntityKey, Period>();

  constructor(private readonly since: Position) {}

  /** A user's own facts are read in `periodsFor`, so that few dossiers are held at a time. */
  addUser(user: EntityKey): void {
    this.audience.users.add(user);
  }

  add(kind: Exclude<EntityKind, 'user'>, dossier: Dossier): void {
    if (kind === 'space') return this.addSpace(dossier);
    // Shares are evaluated on demand, and are not part of the view.
    if (kind === 'resource') return;
    const unsettled = this.unsettledBy(dossier);
    if (!unsettled.inEverySpace && unsettled.bySpace.size === 0) return;
    this.shared.set(dossier.key, unsettled);
    if (kind === 'tenant') this.audience.everyone = true;
    else this.audience.linkedTo.add(dossier.key);
  }

  /** `allSpaces` lists every space in which the person may ever have had a standing. */
  periodsFor(
    person: Person,
    isEverAdmin: boolean,
    allSpaces: () => Iterable<EntityKey>,
  ): Map<EntityKey, Period> {
    const own = this.unsettledBy(person.own, person.history);
    const periods = own.bySpace;
    let { inEverySpace } = own;
    // Any other way in has a fact of its own about the person, which also puts them on record.
    const named = person.own.onRecordOnlyAfter(this.since);
    const everyone = person.history.dossier(EVERYONE);
    if (isEverAdmin || everyone.memberships) inEverySpace = hull(inEverySpace, named);
    else widenAll(periods, everyone.grants.keys(), named);

    const holders = person.holders.map(({ key }) => key);
    for (const key of [person.tenant.key, ...holders, ...subjectsOf(person.history, person.own)]) {
      const unsettled = this.shared.get(key);
      inEverySpace = hull(inEverySpace, unsettled?.inEverySpace);
      for (const [space, period] of unsettled?.bySpace ?? []) widen(periods, space, period);
    }
    if (inEverySpace || this.spaces.size > 0) {
      for (const space of allSpaces()) {
        widen(periods, space, hull(inEverySpace, this.spaces.get(space)));
      }
    }
    if (isEverAdmin) for (const [space, period] of this.namedSpaces) widen(periods, space, period);
    return periods;
  }

  private addSpace(space: Dossier): void {
    // Admins have a standing in a space from its first mention. Any other way in is a mention itself.
    const named = space.onRecordOnlyAfter(this.since);
    if (named) this.audience.admins = true;
    widen(this.namedSpaces, space.key, named);
    const period = this.unsettledBy(space).inEverySpace;
    if (!period) return;
    this.spaces.set(space.key, period);

    const attributes = new Set(this.newsIn(space).map((fact) => fact.attribute));
    if (attributes.has('created') || attributes.has('deleted') || attributes.has('type')) {
      this.audience.admins = true;
      this.audience.linkedTo.add(space.key);
    } else if (attributes.has('owner')) {
      const owners = space.register('owner');
      const before = owners.at(justBefore({ time: period.from, position: 1 }));
      for (const { target } of [...(before ? [before] : []), ...owners.collectFacts(period, [])]) {
        if (target !== NO_TARGET) this.addUser(target);
      }
    }
  }

  /** With the history of a user, a membership unsettles only the spaces that its group reaches. */
  private unsettledBy(dossier: Dossier, history?: History): Unsettled {
    const unsettled: Unsettled = { inEverySpace: undefined, bySpace: new Map() };
    // Across a renaming, a fact about a subject can outlast the next one in its register.
    const hasRenamedSubject =
      history !== undefined &&
      subjectsNextTo(dossier).some((key) => isRenamed(history.dossier(key)));
    const outlasts = ({ attribute }: Fact): boolean =>
      attribute === 'subject' ? hasRenamedSubject : isRenamed(dossier);
    for (const fact of this.newsIn(dossier)) {
      const period =
        outlasts(fact) || fact.attribute === 'list-taken'
          ? { from: fact.time, to: FOREVER }
          : dossier.registerOf(fact).reignOf(fact);
      const group = fact.attribute === 'member' ? history?.dossier(fact.target) : undefined;
      if (isGrant(fact)) widen(unsettled.bySpace, fact.target, period);
      else if (group && !group.tenantRoles && !group.memberships)
        widenAll(unsettled.bySpace, group.grants.keys(), period);
      else unsettled.inEverySpace = hull(unsettled.inEverySpace, period);
    }
    return unsettled;
  }

  /** The new facts, but for those that change nothing: Qlik restates a space's type with each grant. */
  private newsIn(dossier: Dossier): Fact[] {
    return dossier.factsAfter(this.since).filter((fact) => {
      if (fact.attribute !== 'type') return fact.attribute !== 'mention';
      const before = dossier.registerOf(fact).at(justBefore(fact));
      return before?.value !== fact.value || before.position > this.since;
    });
  }
}

function isRenamed(subject: Dossier): boolean {
  return (
    subject.register('renamed-to').facts.length + subject.register('renamed-from').facts.length > 0
  );
}

function widen(periods: Map<EntityKey, Period>, space: EntityKey, by: Period | undefined): void {
  if (by) periods.set(space, hull(periods.get(space), by));
}

function widenAll(
  periods: Map<EntityKey, Period>,
  spaces: Iterable<EntityKey>,
  by: Period | undefined,
): void {
  if (by) for (const space of spaces) widen(periods, space, by);
}

/** Whose access may have rested on retracted facts. All of it is worked out again, since these are rare. */
export class RetractionImpact {
  readonly audience: Audience = {
    everyone: false,
    admins: false,
    users: new Set(),
    linkedTo: new Set(),
  };

  add(kind: EntityKind, fact: Pick<Fact, 'entity' | 'attribute'>): void {
    const { audience } = this;
    if (kind === 'user') audience.users.add(fact.entity);
    else if (kind === 'tenant') audience.everyone = true;
    else if (kind !== 'resource') audience.linkedTo.add(fact.entity);
    // Admins have a standing in a space from its first mention, which this may have been.
    if (kind === 'space' || isGrant(fact)) audience.admins = true;
  }
}
