import { type EntityRef, HELD, type ValidationIssue, type FactDraft } from '@whocould/domain';
import {
  ID,
  listOf,
  Optional,
  Required,
  RequiredUnless,
  TEXT,
  TIMESTAMP,
} from '@whocould/validation';
import { groupRef, memberRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, factsOrMention, withExpiry } from '../fact-helpers';
import { tenantRoleSetFacts } from './tenant.events';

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

export const GROUP_EVENTS = {
  'group.member-added': defineEvent({
    shape: MemberAdded,
    facts: (data, source) =>
      withExpiry([membershipFact(memberRef(data), data.group, HELD)], data.until, source),
  }),
  'group.member-removed': defineEvent({
    shape: MembershipData,
    facts: (data) => [membershipFact(memberRef(data), data.group, null)],
  }),
  'group.updated': defineEvent({
    shape: GroupUpdated,
    check: checkUpdateNotEmpty,
    facts: ({ group, tenantRoles }) =>
      factsOrMention(groupRef(group), tenantRoleSetFacts(groupRef(group), tenantRoles)),
    labels: (data) => labelsFor(groupRef(data.group), data),
  }),
  'group.deleted': defineEvent({
    shape: GroupData,
    facts: ({ group }) => [{ entity: groupRef(group), attribute: 'deleted' }],
  }),
};

export function membershipFact(entity: EntityRef, group: string, value: string | null): FactDraft {
  return { entity, attribute: 'member', target: groupRef(group), value };
}

function checkUpdateNotEmpty({ name, tenantRoles }: GroupUpdated): ValidationIssue[] {
  return (name ?? tenantRoles) === undefined
    ? [{ field: 'data.name', message: 'is required, unless "tenantRoles" is given' }]
    : [];
}
