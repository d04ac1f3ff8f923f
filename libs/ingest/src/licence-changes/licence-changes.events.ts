import type { EventFamily } from '../event-family';
import { Optional, Required, RequiredUnless } from '../validation/fields';
import { ID } from '../validation/rules';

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

export const LICENCE_CHANGES: EventFamily = {
  name: 'licence-changes',
  shapes: { 'licence.assigned': LicenceAssigned, 'licence.revoked': LicenceRevoked },
};
