import { deletesReplacedAssignment } from '../facts/assignment';
import { type Attribute, type Fact, HELD, isFromList } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Position } from '../time';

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
  const found = new Map<string, [Fact, Fact]>();
  for (const facts of groupByTime(entityHistory.facts)) {
    for (const [a, b] of pairsOf(facts)) {
      const isContradiction =
        setDifferentValues(entityHistory, a, b) ||
        cancelsFact(entityHistory, a, b) ||
        cancelsFact(entityHistory, b, a);
      if (isContradiction) found.set(`${a.position} ${b.position}`, [a, b]);
    }
  }
  return [...found.values()];
}

/** False only if the facts after `since` are in no contradiction, whatever is retracted later. */
export function mayHaveContradictions(entityHistory: EntityHistory, since: Position): boolean {
  let earliest = Infinity;
  let latest = -Infinity;
  for (const { time } of entityHistory.factsAfter(since)) {
    earliest = Math.min(earliest, time);
    latest = Math.max(latest, time);
  }
  const near = entityHistory.facts.filter(({ time }) => time >= earliest && time <= latest);
  for (const facts of groupByTime(near)) {
    if (facts.length > MAX_COMPARED) return true;
    for (const [a, b] of pairsOf(facts)) {
      if (setDifferentValues(entityHistory, a, b) || mayCancel(a, b) || mayCancel(b, a))
        return true;
    }
  }
  return false;
}

/** The facts that share their time with another, in log order. */
function groupByTime(all: readonly Fact[]): Fact[][] {
  const byTime = new Map<number, Fact[]>();
  for (const fact of all) {
    // A list that is imported again for the same date is meant to replace the first.
    if (fact.attribute === 'mention' || fact.attribute === 'list-taken' || isFromList(fact))
      continue;
    const others = byTime.get(fact.time);
    if (others) others.push(fact);
    else byTime.set(fact.time, [fact]);
  }
  return [...byTime.values()].filter((facts) => facts.length > 1);
}

function* pairsOf(facts: readonly Fact[]): Generator<[earlier: Fact, later: Fact]> {
  for (const [index, b] of facts.entries()) {
    for (const a of facts.slice(Math.max(0, index - MAX_COMPARED), index)) {
      if (a.position !== b.position) yield [a, b];
    }
  }
}

function setDifferentValues(entityHistory: EntityHistory, a: Fact, b: Fact): boolean {
  return (
    (a.value !== b.value || a.target !== b.target) &&
    entityHistory.registerOf(a) === entityHistory.registerOf(b)
  );
}

function cancelsFact(entityHistory: EntityHistory, ending: Fact, fact: Fact): boolean {
  if (!mayCancel(ending, fact)) return false;
  if (!(ending.attribute in CLEARED_ATTRIBUTES)) return true;
  if (deletesReplacedAssignment(ending, entityHistory.registerOf(ending).at(fact))) return false;
  // An event that replaces a whole set clears it first, but may grant the same item again.
  return entityHistory.registerOf(fact).at(ending)?.position !== ending.position;
}

function mayCancel(ending: Fact, fact: Fact): boolean {
  if (ending.attribute === 'deleted') return fact.attribute === 'created';
  if (ending.attribute === 'licence-ended')
    return fact.attribute === 'licence' && ['', fact.value].includes(ending.item);
  if (CLEARED_ATTRIBUTES[ending.attribute] !== fact.attribute || fact.value !== HELD) return false;
  return !['role', 'share'].includes(fact.attribute) || ending.target === fact.target;
}
