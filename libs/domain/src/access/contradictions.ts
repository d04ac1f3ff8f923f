import { getOrAdd } from '../collections';
import { deletesReplacedAssignment } from '../facts/assignment';
import { type Attribute, type Fact, HELD, isFromList } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';

/** For each "clear all" attribute, the attribute that it removes. */
const CLEARED_ATTRIBUTES: Partial<Record<Attribute, Attribute>> = {
  'roles-cleared': 'role',
  'shares-cleared': 'share',
  'memberships-cleared': 'member',
  'tenant-roles-cleared': 'tenant-role',
};
/** Caps the cost: each fact is compared with at most this many earlier facts of the same instant. */
const MAX_COMPARED = 200;

/** Pairs of conflicting facts from different events with the same time, so that only log order decides. */
export function findContradictions(entityHistory: EntityHistory): [Fact, Fact][] {
  const byTime = new Map<number, Fact[]>();
  for (const fact of entityHistory.factsAfter(0)) {
    // A list that is imported again for the same date is meant to replace the first.
    if (fact.attribute === 'mention' || fact.attribute === 'list-taken' || isFromList(fact))
      continue;
    getOrAdd(byTime, fact.time, () => []).push(fact);
  }
  const found = new Map<string, [Fact, Fact]>();
  for (const facts of byTime.values()) {
    for (const [index, b] of facts.entries()) {
      for (const a of facts.slice(Math.max(0, index - MAX_COMPARED), index)) {
        if (a.position === b.position) continue;
        const isContradiction =
          setDifferentValues(entityHistory, a, b) ||
          cancelsFact(entityHistory, a, b) ||
          cancelsFact(entityHistory, b, a);
        if (isContradiction) found.set(`${a.position} ${b.position}`, [a, b]);
      }
    }
  }
  return [...found.values()];
}

function setDifferentValues(entityHistory: EntityHistory, a: Fact, b: Fact): boolean {
  return (
    (a.value !== b.value || a.target !== b.target) &&
    entityHistory.registerOf(a) === entityHistory.registerOf(b)
  );
}

function cancelsFact(entityHistory: EntityHistory, ending: Fact, fact: Fact): boolean {
  if (ending.attribute === 'deleted') return fact.attribute === 'created';
  if (ending.attribute === 'licence-ended')
    return fact.attribute === 'licence' && ['', fact.value].includes(ending.item);
  if (CLEARED_ATTRIBUTES[ending.attribute] !== fact.attribute || fact.value !== HELD) return false;
  if (['role', 'share'].includes(fact.attribute) && ending.target !== fact.target) return false;
  if (deletesReplacedAssignment(ending, entityHistory.registerOf(ending).at(fact))) return false;
  // An event that replaces a whole set clears it first, but may grant the same item again.
  return entityHistory.registerOf(fact).at(ending)?.position !== ending.position;
}
