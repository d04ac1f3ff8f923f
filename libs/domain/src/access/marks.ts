import { HELD, isAfter, isFromList } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Position } from '../time';
import { mayHaveContradictions } from './contradictions';

/**
 * A mark says that an entity may be the subject of a finding, so that `findings` need not read the others.
 * It is never taken off, so a marked entity may turn out to be in order.
 */
export type Mark =
  | 'contradiction'
  | 'held-after-deletion' // Of a user.
  | 'nested' // Of a group that was ever in another.
  | RoleMark;

/** Of a space in which the role was ever granted or shared. */
export type RoleMark = `role ${string}`;

export function roleOfMark(mark: Mark): string | undefined {
  return mark.startsWith('role ') ? mark.slice('role '.length) : undefined;
}

/** The marks that an entity's facts after a position may have earned it. */
export function findMarks(history: EntityHistory, isUser: boolean, since: Position): Mark[] {
  const marks: Mark[] = [];
  if (mayHaveContradictions(history, since)) marks.push('contradiction');
  if (isUser && mayHoldAfterDeletion(history)) marks.push('held-after-deletion');
  if (!isUser && history.memberships) marks.push('nested');
  return marks;
}

/** A list's row counts whatever its date, since a later import of the list asserts it again. */
function mayHoldAfterDeletion(user: EntityHistory): boolean {
  const [deletion] = user.register('deleted').facts;
  if (!deletion) return false;
  return user.facts.some(
    (fact) => isFromList(fact) || (fact.value === HELD && !isAfter(deletion, fact)),
  );
}
