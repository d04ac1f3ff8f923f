// A sync job may repeat the same state every night. These functions find the event that first set it.
import { type Fact, momentBefore, type Moment } from '../facts/fact';
import type { MembershipLink } from './user-groups';
import type { HeldLicence } from './licence';
import type { Person, GrantPath } from './person';

export interface TracedGrantPath extends GrantPath {
  /** The grant that began the unbroken holding, then the fact that began each membership on the path. */
  readonly facts: readonly Fact[];
  /** From the user's own group to the one that holds the role. */
  readonly path: readonly MembershipLink[];
}

export function traceGrantPaths(
  person: Person,
  grantPathsAt: (moment: Moment) => GrantPath[],
  moment: Moment,
): TracedGrantPath[] {
  return grantPathsAt(moment).map((each) => traceGrantPath(person, each, grantPathsAt, moment));
}

export function traceGrantPath(
  person: Person,
  grantPath: GrantPath,
  grantPathsAt: (moment: Moment) => GrantPath[],
  moment: Moment,
): TracedGrantPath {
  const { holder, role, grant } = grantPath;
  const isSame = (other: GrantPath): boolean => isSameGrantPath(grantPath, other);
  const facts = [findOriginFact(grant, (then) => grantPathsAt(then).find(isSame)?.grant)];
  const links = holder === person.ownHistory ? [] : person.groups.pathTo(holder, moment);
  const path = links.map(({ member, group, fact }) => ({
    member,
    group,
    fact: fact && findOriginFact(fact, (then) => person.groups.linkAt(member, group, then)),
  }));
  for (const { fact } of path) if (fact) facts.push(fact);
  return { role, holder, grant, path, facts };
}

/** Whether both give one role in the same way, even if by different events. */
export function isSameGrantPath(a: GrantPath, b: GrantPath): boolean {
  return a.holder === b.holder && a.role === b.role && a.grant.attribute === b.grant.attribute;
}

/** Walks back past facts that only repeated the state, to the one that first set it. */
export function findOriginFact(last: Fact, heldAt: (moment: Moment) => Fact | undefined): Fact {
  let first = last;
  for (let fact: Fact | undefined = last; fact; fact = heldAt(momentBefore(fact))) first = fact;
  return first;
}

export function findStatusOrigin(person: Person, moment: Moment): ReturnType<Person['statusAt']> {
  const { status, fact } = person.statusAt(moment);
  const sameAt = (then: Moment): Fact | undefined => {
    const earlier = person.statusAt(then);
    return earlier.status === status ? earlier.fact : undefined;
  };
  return { status, fact: fact && findOriginFact(fact, sameAt) };
}

export function findLicenceOrigin(person: Person, moment: Moment): HeldLicence {
  let licence = person.licenceAt(moment);
  for (let [fact] = licence.facts; fact; [fact] = licence.facts) {
    const earlier = person.licenceAt(momentBefore(fact));
    if (earlier.name !== licence.name || earlier.source !== licence.source) break;
    licence = earlier;
  }
  return licence;
}
