import { getOrAdd } from '../collections';
import { type Attribute, type Fact, HELD, isListed } from '../facts/fact';
import type { Dossier } from '../history/dossier';

/** What each clearing takes away. */
const CLEARED: Partial<Record<Attribute, Attribute>> = {
  'roles-cleared': 'role',
  'shares-cleared': 'share',
  'memberships-cleared': 'member',
  'tenant-roles-cleared': 'tenant-role',
};
/** Of the facts at one instant, each is held against this many before it. */
const MAX_COMPARED = 200;

/** Pairs of facts from different events at one instant, where only their order in the log decides. */
export function contradictionsIn(dossier: Dossier): [Fact, Fact][] {
  const byTime = new Map<number, Fact[]>();
  for (const fact of dossier.factsAfter(0)) {
    // A list that is imported again for the same date is meant to replace the first.
    if (fact.attribute === 'mention' || fact.attribute === 'list-taken' || isListed(fact)) continue;
    getOrAdd(byTime, fact.time, () => []).push(fact);
  }
  const found = new Map<string, [Fact, Fact]>();
  for (const facts of byTime.values()) {
    for (const [index, b] of facts.entries()) {
      for (const a of facts.slice(Math.max(0, index - MAX_COMPARED), index)) {
        if (a.position === b.position) continue;
        const clash = differ(dossier, a, b) || undoesIt(dossier, a, b) || undoesIt(dossier, b, a);
        if (clash) found.set(`${a.position} ${b.position}`, [a, b]);
      }
    }
  }
  return [...found.values()];
}

function differ(dossier: Dossier, a: Fact, b: Fact): boolean {
  return (
    (a.value !== b.value || a.target !== b.target) &&
    dossier.registerOf(a) === dossier.registerOf(b)
  );
}

function undoesIt(dossier: Dossier, ending: Fact, fact: Fact): boolean {
  if (ending.attribute === 'deleted') return fact.attribute === 'created';
  if (ending.attribute === 'licence-ended')
    return fact.attribute === 'licence' && ['', fact.value].includes(ending.item);
  if (CLEARED[ending.attribute] !== fact.attribute || fact.value !== HELD) return false;
  if (['role', 'share'].includes(fact.attribute) && ending.target !== fact.target) return false;
  // An event that sets a whole list clears it, but may give the same thing again.
  return dossier.registerOf(fact).at(ending)?.position !== ending.position;
}
