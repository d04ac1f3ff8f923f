import { distinct, HELD, type Statement } from '@whocould/domain';
import { ID, listOf, Optional, Required, TIMESTAMP } from '@whocould/validation';
import { holderRef, spaceRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { withEnd } from '../fact-helpers';
import { Holder } from '../holder';

class RoleGranted extends Holder {
  @Required(ID) space!: string;
  @Required(listOf(ID, { least: 1 })) roles!: string[];
  @Optional(TIMESTAMP) until?: string;
}

class RoleRevoked extends Holder {
  @Required(ID) space!: string;
  // An empty list could mean "all" or "none", and a revocation must not be lost to a guess.
  @Optional(listOf(ID, { least: 1 })) roles?: string[];
}

class RoleSet extends Holder {
  @Required(ID) space!: string;
  @Required(listOf(ID)) roles!: string[];
}

export const ROLE_EVENTS = {
  'role.granted': defineEvent({
    shape: RoleGranted,
    facts: (data, source) => withEnd(roleFacts(data, data.roles, HELD), data.until, source),
  }),
  'role.revoked': defineEvent({
    shape: RoleRevoked,
    facts: (data) => (data.roles ? roleFacts(data, data.roles, null) : [rolesCleared(data)]),
  }),
  'role.set': defineEvent({
    shape: RoleSet,
    facts: (data) => [rolesCleared(data), ...roleFacts(data, data.roles, HELD)],
  }),
};

function roleFacts(data: RoleRevoked, roles: string[], value: string | null): Statement[] {
  const entity = holderRef(data);
  const target = spaceRef(data.space);
  return distinct(roles).map((item) => ({ entity, attribute: 'role', target, item, value }));
}

function rolesCleared(data: RoleRevoked): Statement {
  return { entity: holderRef(data), attribute: 'roles-cleared', target: spaceRef(data.space) };
}
