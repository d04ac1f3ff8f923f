import { normalizeName } from '../grid/grid';
import { toWords } from '../sheets/table/synonyms';
import { findStatus } from '../sheets/table/value-words';

const EMPLOYED = new Set(
  toWords(`employed employee hired rehired rehire FullTime PartTime permanent temporary contractor intern
    probation leave OnLeave LeaveOfAbsence ParentalLeave MaternityLeave PaternityLeave SickLeave sabbatical
    beschäftigt Elternzeit EnPoste 在籍`),
);

/** HR has too many words for leaving to list, so only a known word for staying clears a person. */
export function meansEmployed(status: string): boolean {
  return findStatus(status) === 'active' || EMPLOYED.has(normalizeName(status));
}
