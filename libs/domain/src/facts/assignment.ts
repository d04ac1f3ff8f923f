import type { Fact } from './fact';

/**
 * A system such as Qlik gives a holder one assignment in a place, with an id of its own. Replacing it sends a
 * deletion and a creation, whose order is not reliable if they are less than this far apart.
 */
export const REPLACEMENT_WINDOW_MS = 1000;

export interface AssignmentChange {
  readonly id: string;
  readonly isDeletion: boolean;
}

/** The item of the `roles-cleared` or `shares-cleared` fact that sets or deletes an assignment. */
export function encodeAssignment({ id, isDeletion }: AssignmentChange): string {
  return (isDeletion ? '-' : '+') + id;
}

export function deletesAssignment({ item }: Fact): boolean {
  return item.startsWith('-');
}

export function isSameAssignment(a: Fact, b: Fact): boolean {
  return a.item.slice(1) === b.item.slice(1);
}

/** Whether `deletion` is about the assignment that `set` has just replaced, and so does not undo it. */
export function deletesReplacedAssignment(deletion: Fact, set: Fact | undefined): boolean {
  return (
    deletesAssignment(deletion) &&
    set?.item.startsWith('+') === true &&
    !isSameAssignment(set, deletion) &&
    deletion.time - set.time < REPLACEMENT_WINDOW_MS
  );
}
