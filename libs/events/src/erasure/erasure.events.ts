import { ERASURE_TYPE, REDACTIONS_TYPE } from '@whocould/domain';
import {
  ID,
  keptWhole,
  listOf,
  objectOf,
  Required,
  TEXT,
  USER_ID,
  WHOLE_NUMBER,
} from '@whocould/validation';
import { defineEvent } from '../event-family';

export class PersonErased {
  /** Their id from now on: the pseudonym, or their own id if that is not personal. */
  @Required(USER_ID) user!: string;
  @Required(ID) pseudonym!: string;
  @Required(TEXT) reason!: string;
  @Required(WHOLE_NUMBER) redacted!: number;
  /** The same for all of a tenant's erasures, so that a text is hashed once however many there are. */
  @Required(ID) salt!: string;
  /** They let the ledger know the erased text when it arrives again. See `TextDigests`. */
  @Required(listOf(ID)) digests!: string[];
}

class Redaction {
  @Required(WHOLE_NUMBER) position!: number;
  /** The leaf hash of the redacted entry, which holds the entry's original leaf. */
  @Required(ID) hash!: string;
}

class EntriesRedacted {
  /** The position of the `person.erased`. */
  @Required(WHOLE_NUMBER) erasure!: number;
  @Required(keptWhole(listOf(objectOf(Redaction)))) entries!: Redaction[];
}

/** The ledger writes these events itself. From outside, it accepts them only when restoring an export. */
export const ERASURE_EVENTS = {
  [ERASURE_TYPE]: defineEvent({ shape: PersonErased, facts: () => [] }),
  [REDACTIONS_TYPE]: defineEvent({ shape: EntriesRedacted, facts: () => [] }),
};
