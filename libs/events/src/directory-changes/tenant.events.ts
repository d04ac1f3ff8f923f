import {
  distinct,
  type EntityRef,
  HELD,
  type ValidationIssue,
  findPolicyIssues,
  type FactDraft,
  normalizeKeySpelling,
} from '@whocould/domain';
import { EDITION_NAMES } from '@whocould/policy';
import {
  type FieldRule,
  ID,
  keptWhole,
  listOf,
  objectOf,
  oneOf,
  Optional,
  orNull,
  Required,
  RequiredUnless,
  TEXT,
  TIMESTAMP,
} from '@whocould/validation';
import { holderRef, TENANT_REF, tenantRoleRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, withExpiry } from '../fact-helpers';
import { HolderData } from '../holder-data';
import { PolicyData } from './policy-data';

class TenantRoleData extends HolderData {
  @Required(ID) role!: string;
}

class TenantRoleGranted extends TenantRoleData {
  @Optional(TIMESTAMP) until?: string;
}

class TenantRoleDefined {
  @Required(ID) role!: string;
  @Required(listOf(ID)) permissions!: string[];
  @Optional(listOf(ID)) impliedPermissions?: string[];
  @Optional(TEXT) name?: string;
}

class TenantConfigured {
  @Required(orNull(ID)) defaultLicence!: string | null;
}

class PolicyAdopted {
  @RequiredUnless('policy', oneOf(...EDITION_NAMES)) edition?: string;
  @Optional(keptWhole(objectOf(PolicyData))) policy?: PolicyData;
}

class SnapshotTaken {
  @Optional(listOf(TEXT)) warnings?: string[];
}

const EVENT_ID: FieldRule = { ...ID, content: 'event' };

class EventRetracted {
  @Required(EVENT_ID) source!: string;
  @Required(EVENT_ID) id!: string;
  @Required(TEXT) reason!: string;
}

export const TENANT_EVENTS = {
  'tenant-role.granted': defineEvent({
    shape: TenantRoleGranted,
    facts: (data, source) =>
      withExpiry([tenantRoleFact(holderRef(data), data.role, HELD)], data.until, source),
    describe: (data, groups) =>
      `the tenant role ${data.role} was granted${groups.holder('to', data)}`,
  }),
  'tenant-role.revoked': defineEvent({
    shape: TenantRoleData,
    facts: (data) => [tenantRoleFact(holderRef(data), data.role, null)],
    describe: (data, groups) =>
      `the tenant role ${data.role} was revoked${groups.holder('from', data)}`,
  }),
  'tenant-role.defined': defineEvent({
    shape: TenantRoleDefined,
    facts: definitionFacts,
    labels: (data) => labelsFor(tenantRoleRef(data.role), data),
    describe: ({ role }) => `the permissions of the tenant role ${role} were set`,
  }),
  'tenant.configured': defineEvent({
    shape: TenantConfigured,
    facts: ({ defaultLicence }) => [
      { entity: TENANT_REF, attribute: 'default-licence', value: defaultLicence },
    ],
    describe: () => "the tenant's default licence was changed",
  }),
  'policy.adopted': defineEvent({
    shape: PolicyAdopted,
    check: checkInlinePolicy,
    facts: adoptionFacts,
    describe: () => 'another policy was adopted',
  }),
  'snapshot.taken': defineEvent({
    shape: SnapshotTaken,
    facts: ({ warnings }) => [{ entity: TENANT_REF, attribute: 'snapshot', value: warnings?.[0] }],
  }),
  // The projector applies a retraction to the facts of the event that it names.
  'event.retracted': defineEvent({
    shape: EventRetracted,
    facts: () => [],
    describe: () => 'an earlier event was retracted',
  }),
};

/** Replaces all of an entity's tenant roles. Without a list, nothing changes. */
export function tenantRoleSetFacts(entity: EntityRef, roles: string[] | undefined): FactDraft[] {
  if (!roles) return [];
  return [
    { entity, attribute: 'tenant-roles-cleared' },
    ...distinct(roles).map((role) => tenantRoleFact(entity, role, HELD)),
  ];
}

function tenantRoleFact(entity: EntityRef, item: string, value: string | null): FactDraft {
  return { entity, attribute: 'tenant-role', target: tenantRoleRef(item), item, value };
}

function definitionFacts({
  role: item,
  permissions,
  impliedPermissions,
}: TenantRoleDefined): FactDraft[] {
  const entity = TENANT_REF;
  const facts: FactDraft[] = [
    { entity, attribute: 'definition', item, value: JSON.stringify(permissions) },
    { entity: tenantRoleRef(item), attribute: 'mention' },
  ];
  if (impliedPermissions)
    facts.push({
      entity,
      attribute: 'implied-definition',
      item,
      value: JSON.stringify(impliedPermissions),
    });
  return facts;
}

function adoptionFacts({ edition, policy }: PolicyAdopted): FactDraft[] {
  if (!policy) return [{ entity: TENANT_REF, attribute: 'edition', value: edition }];
  return [
    {
      entity: TENANT_REF,
      attribute: 'inline-policy',
      value: JSON.stringify(normalizeKeySpelling(policy)),
    },
  ];
}

function checkInlinePolicy({ policy }: PolicyAdopted): ValidationIssue[] {
  if (!policy) return [];
  const issues = findPolicyIssues(normalizeKeySpelling(policy));
  if (EDITION_NAMES.includes(policy.name)) {
    issues.push({ field: 'name', message: 'belongs to a built-in edition' });
  }
  return issues.map((issue) => ({ ...issue, field: `data.policy.${issue.field}` }));
}
