import { type Issue, policyFaults, withRespelledKeys } from '@whocould/domain';
import { EDITION_NAMES } from '@whocould/policy';
import type { EventFamily } from '../event-family';
import { LIST_CROSS_CHECKS, LIST_SHAPES } from '../lists/list.events';
import { Optional, Required, RequiredUnless } from '../validation/fields';
import { HolderData } from '../validation/holder-data';
import { ID, listOf, objectOf, oneOf, orNull, TEXT, TIMESTAMP } from '../validation/rules';
import { PolicyData } from './policy-data';

class UserData {
  @Required(ID) user!: string;
}

class UserCreated extends UserData {
  @Optional(TEXT) name?: string;
  @Optional(TEXT) email?: string;
  @Optional(ID) subject?: string;
}

class UserUpdated extends UserCreated {
  @Optional(oneOf('active', 'disabled')) status?: 'active' | 'disabled';
  @Optional(listOf(ID)) groups?: string[];
  @Optional(listOf(ID)) tenantRoles?: string[];
  @Optional(listOf(ID)) permissions?: string[];
}

class SubjectReassigned {
  @Required(ID) oldSubject!: string;
  @Required(ID) newSubject!: string;
}

class GroupData {
  @Required(ID) group!: string;
}

class MembershipData extends GroupData {
  @RequiredUnless('subgroup', ID) user?: string;
  @Optional(ID) subgroup?: string;
}

class MemberAdded extends MembershipData {
  @Optional(TIMESTAMP) until?: string;
}

class GroupUpdated extends GroupData {
  @Optional(TEXT) name?: string;
  @Optional(listOf(ID)) tenantRoles?: string[];
}

class TenantRoleData extends HolderData {
  @Required(ID) role!: string;
}

class TenantRoleGranted extends TenantRoleData {
  @Optional(TIMESTAMP) until?: string;
}

class EventRetracted {
  @Required(ID) source!: string;
  @Required(ID) id!: string;
  @Required(TEXT) reason!: string;
}

class TenantRoleDefined {
  @Required(ID) role!: string;
  @Required(listOf(ID)) permissions!: string[];
  @Optional(listOf(ID)) impliedPermissions?: string[];
  @Optional(TEXT) name?: string;
}

class SnapshotTaken {
  @Optional(listOf(TEXT)) warnings?: string[];
}

class TenantConfigured {
  @Required(orNull(ID)) defaultLicence!: string | null;
}

class PolicyAdopted {
  @RequiredUnless('policy', oneOf(...EDITION_NAMES)) edition?: string;
  @Optional(objectOf(PolicyData)) policy?: PolicyData;
}

function inlinePolicyIssues({ policy }: PolicyAdopted): Issue[] {
  if (!policy) return [];
  const issues = policyFaults(withRespelledKeys(policy));
  if (EDITION_NAMES.includes(policy.name)) {
    issues.push({ field: 'name', message: 'belongs to a built-in edition' });
  }
  return issues.map((issue) => ({ ...issue, field: `data.policy.${issue.field}` }));
}

function emptyUpdateIssues({ name, tenantRoles }: GroupUpdated): Issue[] {
  return (name ?? tenantRoles) === undefined
    ? [{ field: 'data.name', message: 'is required, unless "tenantRoles" is given' }]
    : [];
}

export const DIRECTORY_CHANGES: EventFamily = {
  name: 'directory-changes',
  shapes: {
    'user.created': UserCreated,
    'user.updated': UserUpdated,
    'user.deleted': UserData,
    'subject.reassigned': SubjectReassigned,
    'group.member-added': MemberAdded,
    'group.member-removed': MembershipData,
    'group.updated': GroupUpdated,
    'group.deleted': GroupData,
    'tenant-role.granted': TenantRoleGranted,
    'tenant-role.revoked': TenantRoleData,
    'tenant-role.defined': TenantRoleDefined,
    'tenant.configured': TenantConfigured,
    'policy.adopted': PolicyAdopted,
    'snapshot.taken': SnapshotTaken,
    'event.retracted': EventRetracted,
    ...LIST_SHAPES,
  },
  crossChecks: {
    'policy.adopted': inlinePolicyIssues,
    'group.updated': emptyUpdateIssues,
    ...LIST_CROSS_CHECKS,
  },
};
