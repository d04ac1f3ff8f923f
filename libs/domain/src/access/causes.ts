import { ascending, distinct } from '../collections';
import { endOf, type Fact } from '../facts/fact';
import { instant, type Position, type ValidTime } from '../time';
import type { Pair } from './pair';

/**
 * The events after `since` behind a change that starts at `from`: those that took effect at that
 * very instant or, where a late event reaches past older ones, those then in force.
 */
export function causesOf(pair: Pair, from: ValidTime, since: Position): Position[] {
  const isNew = (fact: Fact): boolean => fact.position > since;
  const starting = pair.factsWithin(instant(from)).filter(isNew);
  const causes = starting.length > 0 ? starting : inForce(pair, from, since).filter(isNew);
  const positions = causes.map((fact) => fact.position);
  return positions.length < 2 ? positions : distinct(positions).sort(ascending);
}

/** An earlier mention counts only where nothing had put the user or the space on record before. */
function inForce({ person, space, registers }: Pair, time: ValidTime, since: Position): Fact[] {
  return [...registers, ...person.registers].flatMap((register) => {
    const fact = register.at(endOf(time));
    const dossier = fact && person.history.dossier(fact.entity);
    if (dossier?.naming !== register) return fact ?? [];
    const period =
      dossier === person.own || dossier === space ? dossier.onRecordOnlyAfter(since) : undefined;
    return fact && period && time < period.to ? fact : [];
  });
}
