import { distinct, HELD, type FactDraft } from '@whocould/domain';
import {
  BOOLEAN,
  ID,
  listOf,
  oneOf,
  Optional,
  Required,
  SUBJECT_ID,
  TEXT,
  USER_ID,
} from '@whocould/validation';
import { subjectRef, userRef, TENANT_REF } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, factsOrMention } from '../fact-helpers';
import { membershipFact } from './group.events';
import { tenantRoleSetFacts } from './tenant.events';

class UserData {
  @Required(USER_ID) user!: string;
}

class UserCreated extends UserData {
  @Optional(TEXT) name?: string;
  @Optional(TEXT) email?: string;
  @Optional(SUBJECT_ID) subject?: string;
}

class UserUpdated extends UserCreated {
  @Optional(oneOf('active', 'disabled')) status?: 'active' | 'disabled';
  @Optional(listOf(ID)) groups?: string[];
  /** The user's groups may have changed in a way that the sender cannot name. */
  @Optional(BOOLEAN) groupsInDoubt?: boolean;
  @Optional(listOf(ID)) tenantRoles?: string[];
  @Optional(listOf(ID)) permissions?: string[];
}

class SubjectReassigned {
  @Required(SUBJECT_ID) oldSubject!: string;
  @Required(SUBJECT_ID) newSubject!: string;
}

export const USER_EVENTS = {
  'user.created': defineEvent({
    shape: UserCreated,
    facts: (data) => [{ entity: userRef(data.user), attribute: 'created' }, ...detailFacts(data)],
    labels: (data) => labelsFor(userRef(data.user), data),
    describe: () => 'the account was created',
  }),
  'user.updated': defineEvent({
    shape: UserUpdated,
    facts: (data) => [
      ...factsOrMention(userRef(data.user), detailFacts(data)),
      ...doubtFacts(data),
    ],
    labels: (data) => labelsFor(userRef(data.user), data),
    describe: describeUpdate,
  }),
  'user.deleted': defineEvent({
    shape: UserData,
    facts: ({ user }) => [{ entity: userRef(user), attribute: 'deleted' }],
    describe: () => 'the account was deleted',
  }),
  'subject.reassigned': defineEvent({
    shape: SubjectReassigned,
    facts: reassignmentFacts,
    describe: () => 'the subject was reassigned',
  }),
};

function detailFacts({
  user,
  status,
  subject,
  groups,
  permissions,
  tenantRoles,
}: UserUpdated): FactDraft[] {
  const entity = userRef(user);
  const facts: FactDraft[] = [];
  if (status) facts.push({ entity, attribute: 'status', value: status });
  if (subject) facts.push({ entity, attribute: 'subject', target: subjectRef(subject) });
  if (groups) {
    facts.push({ entity, attribute: 'memberships-cleared' });
    for (const group of distinct(groups)) facts.push(membershipFact(entity, group, HELD));
  }
  if (permissions)
    facts.push({ entity, attribute: 'permissions', value: JSON.stringify(permissions) });
  return facts.concat(tenantRoleSetFacts(entity, tenantRoles));
}

function doubtFacts({ user, groupsInDoubt }: UserUpdated): FactDraft[] {
  return groupsInDoubt ? [{ entity: TENANT_REF, attribute: 'groups-doubted', item: user }] : [];
}

function reassignmentFacts({ oldSubject, newSubject }: SubjectReassigned): FactDraft[] {
  const from = subjectRef(oldSubject);
  const to = subjectRef(newSubject);
  if (from.id === to.id) return [];
  return [
    { entity: from, attribute: 'renamed-to', target: to },
    { entity: to, attribute: 'renamed-from', target: from },
  ];
}

function describeUpdate({ status, groups, tenantRoles, permissions }: UserUpdated): string {
  if (status === 'disabled') return 'the account was disabled';
  const lists = Object.entries({ groups, 'tenant roles': tenantRoles, permissions }).filter(
    ([, list]) => list,
  );
  const [only, another] = lists;
  if (status && !only) return 'the account was enabled';
  return only && !another && !status ? `their ${only[0]} were set` : 'the account was updated';
}
