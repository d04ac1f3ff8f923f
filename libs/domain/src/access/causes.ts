import { ascending, distinct } from '../collections';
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
  const newPositionsOf = (facts: readonly Fact[]): Position[] =>
    facts.map((fact) => fact.position).filter((position) => position > since);
  const retracted =
    since === 0
      ? []
      : findRetractedFacts(pair).filter((fact) => isEffectiveAt(fact, since) && fact.time <= from);
  let causes = [
    ...newPositionsOf(pair.factsWithin(instantPeriod(from))),
    ...newPositionsOf(pair.expiringWithin(instantPeriod(from))),
    ...retractionPositionsOf(
      retracted.filter(({ time, until }) => time === from || until === from),
    ),
  ];
  if (causes.length === 0) {
    const latest = retracted.sort(compareMoments).slice(-1);
    causes = [
      ...newPositionsOf(findFactsInForce(pair, from, since)),
      ...retractionPositionsOf(latest),
    ];
  }
  return causes.length < 2 ? causes : distinct(causes).sort(ascending);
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

function retractionPositionsOf(facts: readonly Fact[]): Position[] {
  return facts.flatMap(({ retractedAt }) => retractedAt ?? []);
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
