import { ascending, distinct } from '../collections';
import { countsAt, endOf, type Fact, inOrder } from '../facts/fact';
import { isGrant } from '../history/dossier';
import { subjectsOf } from '../history/history';
import { instant, type Position, type ValidTime } from '../time';
import type { Pair } from './pair';

/**
 * The events after `since` behind a change that starts at `from`: those that took effect or ran out
 * at that very instant or, where a late event reaches past older ones, those then in force. Where
 * an event that no longer counts is behind it, its retraction is.
 */
export function causesOf(pair: Pair, from: ValidTime, since: Position): Position[] {
  const newAmong = (facts: readonly Fact[]): Position[] =>
    facts.map((fact) => fact.position).filter((position) => position > since);
  const retracted =
    since === 0
      ? []
      : retractedFacts(pair).filter((fact) => countsAt(fact, since) && fact.time <= from);
  let causes = [
    ...newAmong(pair.factsWithin(instant(from))),
    ...newAmong(pair.expiringWithin(instant(from))),
    ...retractionsOf(retracted.filter(({ time, until }) => time === from || until === from)),
  ];
  if (causes.length === 0) {
    const latest = retracted.sort(inOrder).slice(-1);
    causes = [...newAmong(inForce(pair, from, since)), ...retractionsOf(latest)];
  }
  return causes.length < 2 ? causes : distinct(causes).sort(ascending);
}

/** The facts that would bear on the pair, had their events not been retracted. */
export function retractedFacts({ person, space }: Pair): Fact[] {
  const { history, own, tenant, holders } = person;
  const subjects = subjectsOf(history, own).map((key) => history.dossier(key));
  const facts: Fact[] = [];
  for (const { retracted } of [tenant, space, ...holders, ...subjects]) {
    if (!retracted) continue;
    for (const fact of retracted) if (!isGrant(fact) || fact.target === space.key) facts.push(fact);
  }
  return facts;
}

function retractionsOf(facts: readonly Fact[]): Position[] {
  return facts.flatMap(({ retractedAt }) => retractedAt ?? []);
}

/** An earlier mention counts only where nothing had put the user or the space on record before. */
function inForce({ person, space, registers }: Pair, time: ValidTime, since: Position): Fact[] {
  return [...registers, ...person.registers].flatMap((register) => {
    const fact = register.unexpiredAt(endOf(time)) ?? register.at(endOf(time));
    const dossier = fact && person.history.dossier(fact.entity);
    if (dossier?.naming !== register) return fact ?? [];
    const period =
      dossier === person.own || dossier === space ? dossier.onRecordOnlyAfter(since) : undefined;
    return fact && period && time < period.to ? fact : [];
  });
}
