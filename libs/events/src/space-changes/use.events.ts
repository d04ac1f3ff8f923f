import type { ValidationIssue } from '@whocould/domain';
import { ID, Optional, refusingNull, Required, USER_ID } from '@whocould/validation';
import { defineEvent } from '../event-family';

class AccessUsed {
  @Required(USER_ID) user!: string;
  /** May be left out for an app, whose space at the time then counts. */
  @Optional(refusingNull(ID)) space?: string;
  @Required(ID) action!: string;
  @Optional(ID) resource?: string;
}

/** Use changes no decision and puts nobody on record, so it has no facts. The projector keeps it apart. */
export const USE_EVENTS = {
  'access.used': defineEvent({ shape: AccessUsed, check: checkPlace, facts: () => [] }),
};

function checkPlace({ space, resource }: AccessUsed): ValidationIssue[] {
  return (space ?? resource) === undefined
    ? [{ field: 'data.space', message: 'is required, unless "resource" is given' }]
    : [];
}
