import { type EntityRef, ensureDefined } from '@whocould/domain';
import { ID, Optional, Required, RequiredUnless, SUBJECT_ID, USER_ID } from '@whocould/validation';
import { subjectRef, userRef } from '../entity-refs';
import { defineEvent } from '../event-family';

class LicenseeData {
  @RequiredUnless('subject', USER_ID) user?: string;
  @Optional(SUBJECT_ID) subject?: string;
}

class LicenceAssigned extends LicenseeData {
  @Required(ID) licence!: string;
}

class LicenceRevoked extends LicenseeData {
  @Optional(ID) licence?: string;
}

export const LICENCE_EVENTS = {
  'licence.assigned': defineEvent({
    shape: LicenceAssigned,
    facts: (data) => [{ entity: licenseeRef(data), attribute: 'licence', value: data.licence }],
    describe: ({ licence }) => `the licence ${licence} was assigned`,
  }),
  'licence.revoked': defineEvent({
    shape: LicenceRevoked,
    facts: (data) => [
      { entity: licenseeRef(data), attribute: 'licence-ended', item: data.licence },
    ],
    describe: () => 'the licence was revoked',
  }),
};

function licenseeRef({ user, subject }: LicenseeData): EntityRef {
  return user === undefined ? subjectRef(ensureDefined(subject, 'a licensee')) : userRef(user);
}
