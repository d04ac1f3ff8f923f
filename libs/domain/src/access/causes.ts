import { ascending, distinct } from '../collections';
import { endOf } from '../facts/fact';
import type { Position, ValidTime } from '../time';
import type { Pair } from './pair';

/**
 * The events after `since` behind a change that starts at `from`: those that took effect at that
 * very instant or, where a late event reaches past older ones, those then in force.
 */
export function causesOf(pair: Pair, from: ValidTime, since: Position): Position[] {
  const inForce = pair.factsAt(endOf(from)).filter((fact) => fact.position > since);
  const starting = inForce.filter((fact) => fact.time === from);
  const causes = starting.length > 0 ? starting : inForce;
  return distinct(causes.map((fact) => fact.position)).sort(ascending);
}
