import { type EntityRef, ensureDefined } from '@whocould/domain';
import { ID, Optional, Required, RequiredUnless } from '@whocould/validation';
import { subjectRef, userRef } from '../entity-refs';
import { defineEvent } from '../event-family';

class LicenseeData {
  @RequiredUnless('subject', ID) user?: string;
  @Optional(ID) subject?: string;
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
  }),
  'licence.revoked': defineEvent({
    shape: LicenceRevoked,
    facts: (data) => [
      { entity: licenseeRef(data), attribute: 'licence-ended', item: data.licence },
    ],
  }),
};

function licenseeRef({ user, subject }: LicenseeData): EntityRef {
  return user === undefined ? subjectRef(ensureDefined(subject, 'a licensee')) : userRef(user);
}
