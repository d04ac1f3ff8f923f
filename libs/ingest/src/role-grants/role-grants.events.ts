import type { EventFamily } from '../event-family';
import { Optional, Required } from '../validation/fields';
import { HolderData } from '../validation/holder-data';
import { ID, listOf, TEXT, TIMESTAMP } from '../validation/rules';

class RoleGranted extends HolderData {
  @Required(ID) space!: string;
  @Required(listOf(ID, { least: 1 })) roles!: string[];
  @Optional(TIMESTAMP) until?: string;
}

class RoleRevoked extends HolderData {
  @Required(ID) space!: string;
  // An empty list could mean "all" or "none", and a revocation must not be lost to a guess.
  @Optional(listOf(ID, { least: 1 })) roles?: string[];
}

class RoleSet extends HolderData {
  @Required(ID) space!: string;
  @Required(listOf(ID)) roles!: string[];
}

class ShareData extends HolderData {
  @Required(ID) space!: string;
  @Required(ID) resource!: string;
  @Optional(TEXT) resourceName?: string;
}

class ShareGranted extends ShareData {
  @Required(listOf(ID, { least: 1 })) roles!: string[];
  @Optional(TIMESTAMP) until?: string;
}

class ShareRevoked extends ShareData {
  @Optional(listOf(ID, { least: 1 })) roles?: string[];
}

class ShareSet extends ShareData {
  @Required(listOf(ID)) roles!: string[];
}

export const ROLE_GRANTS: EventFamily = {
  name: 'role-grants',
  shapes: {
    'role.granted': RoleGranted,
    'role.revoked': RoleRevoked,
    'role.set': RoleSet,
    'share.granted': ShareGranted,
    'share.revoked': ShareRevoked,
    'share.set': ShareSet,
  },
};
