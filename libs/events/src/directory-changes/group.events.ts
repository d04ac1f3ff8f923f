import { type EntityRef, HELD, type ValidationIssue, type FactDraft } from '@whocould/domain';
import {
  ID,
  listOf,
  Optional,
  Required,
  RequiredUnless,
  TEXT,
  TIMESTAMP,
  USER_ID,
} from '@whocould/validation';
import { groupRef, memberRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, factsOrMention, withExpiry } from '../fact-helpers';
import type { GroupPhrases } from '../group-phrases';
import { tenantRoleSetFacts } from './tenant.events';

class GroupData {
  @Required(ID) group!: string;
}

class MembershipData extends GroupData {
  @RequiredUnless('subgroup', USER_ID) user?: string;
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
    describe: (data, groups) =>
      `${describeMember(data, groups)} added to ${groups.the(data.group)}`,
  }),
  'group.member-removed': defineEvent({
    shape: MembershipData,
    facts: (data) => [membershipFact(memberRef(data), data.group, null)],
    describe: (data, groups) =>
      `${describeMember(data, groups)} removed from ${groups.the(data.group)}`,
  }),
  'group.updated': defineEvent({
    shape: GroupUpdated,
    check: checkUpdateNotEmpty,
    facts: ({ group, tenantRoles }) =>
      factsOrMention(groupRef(group), tenantRoleSetFacts(groupRef(group), tenantRoles)),
    labels: (data) => labelsFor(groupRef(data.group), data),
    describe: ({ group }, groups) => `${groups.the(group)} was updated`,
  }),
  'group.deleted': defineEvent({
    shape: GroupData,
    facts: ({ group }) => [{ entity: groupRef(group), attribute: 'deleted' }],
    describe: ({ group }, groups) => `${groups.the(group)} was deleted`,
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

function describeMember({ subgroup }: MembershipData, groups: GroupPhrases): string {
  return subgroup === undefined ? 'they were' : `${groups.the(subgroup)} was`;
}
