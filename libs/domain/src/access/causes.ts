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
  const causes = starting.length > 0 ? starting : pair.factsAt(endOf(from)).filter(isNew);
  const positions = causes.map((fact) => fact.position);
  return positions.length < 2 ? positions : distinct(positions).sort(ascending);
}
