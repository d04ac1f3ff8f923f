import { sortDistinct } from '../collections';
import { compareMoments, type Fact, isEffectiveAt, lastMomentAt } from '../facts/fact';
import { isGrant } from '../history/entity-history';
import { findAllSubjects } from '../history/tenant-history';
import { instantPeriod, type Position, type ValidTime } from '../time';
import type { Pair } from './pair';

/**
 * The positions of the events after `since` that caused an access change starting at `from`: those that took
 * effect or expired at that instant or, if there are none (a late event can do that), those in force then. A
 * retracted event is represented by its retraction.
 */
export function findCauses(pair: Pair, from: ValidTime, since: Position): Position[] {
  const instant = instantPeriod(from);
  const retracted =
    since === 0
      ? []
      : findRetractedFacts(pair).filter((fact) => isEffectiveAt(fact, since) && fact.time <= from);
  const causes: Position[] = [];
  addNewPositions(pair.factsWithin(instant), since, causes);
  addNewPositions(pair.expiringWithin(instant), since, causes);
  for (const { time, until, retractedAt } of retracted)
    if ((time === from || until === from) && retractedAt !== null) causes.push(retractedAt);
  if (causes.length === 0) {
    addNewPositions(findFactsInForce(pair, from, since), since, causes);
    const retractedAt = retracted.sort(compareMoments).at(-1)?.retractedAt;
    if (retractedAt) causes.push(retractedAt);
  }
  return sortDistinct(causes);
}

function addNewPositions(facts: readonly Fact[], since: Position, into: Position[]): void {
  for (const { position } of facts) if (position > since) into.push(position);
}

/** The facts that would affect the pair if their events had not been retracted. */
export function findRetractedFacts({ person, space, resource }: Pair): Fact[] {
  const { history, ownHistory, tenant, holders } = person;
  const subjects = findAllSubjects(history, ownHistory).map((key) => history.entityHistory(key));
  const facts = [
    ...(resource?.app?.history.retracted ?? []),
    ...(resource?.shares?.retracted ?? []),
  ];
  for (const { retracted } of [tenant, space, ...holders, ...subjects]) {
    if (!retracted) continue;
    for (const fact of retracted) if (!isGrant(fact) || fact.target === space.key) facts.push(fact);
  }
  return facts;
}

/**
 * The facts in force at `time`. A first mention counts only for the time in which the user or the space was
 * unknown as of position `since`.
 */
function findFactsInForce(
  { person, space, registers, resource }: Pair,
  time: ValidTime,
  since: Position,
): Fact[] {
  return [...registers, ...person.registers].flatMap((register) => {
    const fact = register.unexpiredAt(lastMomentAt(time)) ?? register.at(lastMomentAt(time));
    if (fact && fact.entity === resource?.app?.history.key) return fact;
    const entityHistory = fact && person.history.entityHistory(fact.entity);
    if (entityHistory?.firstMentionRegister !== register) return fact ?? [];
    const period =
      entityHistory === person.ownHistory || entityHistory === space
        ? entityHistory.periodNewlyOnRecord(since)
        : undefined;
    return fact && period && time < period.to ? fact : [];
  });
}
