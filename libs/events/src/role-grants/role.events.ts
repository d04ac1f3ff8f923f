import { distinct, HELD, type FactDraft } from '@whocould/domain';
import { ID, listOf, Optional, Required, TIMESTAMP } from '@whocould/validation';
import { holderRef, spaceRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { withExpiry } from '../fact-helpers';
import { HolderData } from '../holder-data';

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

export const ROLE_EVENTS = {
  'role.granted': defineEvent({
    shape: RoleGranted,
    facts: (data, source) => withExpiry(roleFacts(data, data.roles, HELD), data.until, source),
    describe: (data, groups) => `a role was granted${groups.holder('to', data)}`,
  }),
  'role.revoked': defineEvent({
    shape: RoleRevoked,
    facts: (data) => (data.roles ? roleFacts(data, data.roles, null) : [rolesClearedFact(data)]),
    describe: (data, groups) =>
      `${data.roles?.length === 1 ? 'a role was' : 'roles were'} revoked${groups.holder('from', data)}`,
  }),
  'role.set': defineEvent({
    shape: RoleSet,
    facts: (data) => [rolesClearedFact(data), ...roleFacts(data, data.roles, HELD)],
    describe: (data, groups) => `the roles${groups.holder('of', data)} were replaced`,
  }),
};

function roleFacts(data: RoleRevoked, roles: string[], value: string | null): FactDraft[] {
  const entity = holderRef(data);
  const target = spaceRef(data.space);
  return distinct(roles).map((item) => ({ entity, attribute: 'role', target, item, value }));
}

function rolesClearedFact(data: RoleRevoked): FactDraft {
  return { entity: holderRef(data), attribute: 'roles-cleared', target: spaceRef(data.space) };
}
