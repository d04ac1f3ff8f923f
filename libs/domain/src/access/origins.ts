// A sync job may repeat a state every night. An auditor wants the event that brought it about.
import { type Fact, justBefore, type Moment } from '../facts/fact';
import type { Link } from './groups';
import type { HeldLicence } from './licence';
import type { Person, Route } from './person';

export interface TracedRoute extends Route {
  /** The grant that began the unbroken holding, then each membership that began likewise. */
  readonly facts: readonly Fact[];
  /** From the user's own group to the one that holds the role. */
  readonly path: readonly Link[];
}

export function trace(
  person: Person,
  routesAt: (moment: Moment) => Route[],
  moment: Moment,
): TracedRoute[] {
  return routesAt(moment).map((route) => {
    const { holder, role, grant } = route;
    const isSame = (other: Route): boolean =>
      other.holder === holder && other.role === role && other.grant.attribute === grant.attribute;
    const granted = origin(grant, (then) => routesAt(then).find(isSame)?.grant);
    const links = holder === person.own ? [] : person.groups.pathTo(holder, moment);
    const path = links.map(({ member, group, fact }) => ({
      member,
      group,
      fact: fact && origin(fact, (then) => person.groups.linkAt(member, group, then)),
    }));
    return { ...route, path, facts: [granted, ...path.flatMap(({ fact }) => fact ?? [])] };
  });
}

/** Walks back over facts that only repeated what was already held. */
export function origin(last: Fact, heldAt: (moment: Moment) => Fact | undefined): Fact {
  let first = last;
  for (let fact: Fact | undefined = last; fact; fact = heldAt(justBefore(fact))) first = fact;
  return first;
}

export function statusOrigin(person: Person, moment: Moment): ReturnType<Person['statusAt']> {
  const { status, fact } = person.statusAt(moment);
  const sameAt = (then: Moment): Fact | undefined => {
    const earlier = person.statusAt(then);
    return earlier.status === status ? earlier.fact : undefined;
  };
  return { status, fact: fact && origin(fact, sameAt) };
}

export function licenceOrigin(person: Person, moment: Moment): HeldLicence {
  let licence = person.licenceAt(moment);
  for (let [fact] = licence.facts; fact; [fact] = licence.facts) {
    const earlier = person.licenceAt(justBefore(fact));
    if (earlier.name !== licence.name || earlier.source !== licence.source) break;
    licence = earlier;
  }
  return licence;
}
