import {
  EVERYONE_ID,
  getOrAdd,
  MAX_GROUP_DEPTH,
  NO_LICENCE,
  type Policy,
  quote,
  findTooDeepGroup,
} from '@whocould/domain';
import type { TenantState, UserState } from '../../state/tenant-state';
import type { Finding } from './findings.response';

/** Findings about the state at one instant, such as causes of `unknown` and licences that match no user. */
export function stateFindings(state: TenantState, policy: Policy): Finding[] {
  return [
    ...spaceFindings(state, policy),
    ...holderFindings(state),
    ...(policy.hasLicences ? licenceFindings(state, policy) : []),
  ];
}

function* holderFindings({ deletedHolders, nesting }: TenantState): Generator<Finding> {
  for (const { user, name, positions } of deletedHolders) {
    const message = `${name ?? user} was given a role or a group after being deleted, and is denied all the same. If they came back, record a user.created event.`;
    yield { kind: 'grant-to-deleted-user', user, message, positions };
  }
  const deep = findTooDeepGroup(nesting);
  if (deep === undefined) return;
  const message = `The group ${deep} is nested more than ${MAX_GROUP_DEPTH} deep. Answers follow it, but slowly.`;
  yield { kind: 'deep-nesting', message };
}

function* spaceFindings(
  { spaces, grants, shares }: TenantState,
  policy: Policy,
): Generator<Finding> {
  const byId = new Map(spaces.map((each) => [each.space, each]));
  for (const { space, name, type } of spaces) {
    if (policy.spaceType(type)) continue;
    const fault =
      type === null
        ? 'has no type on record'
        : `has the type ${quote(type)}, which the policy lacks`;
    yield { kind: 'unknown-space-type', space, message: `The space ${name ?? space} ${fault}.` };
  }
  const reported = new Set<string>();
  for (const { space, roles } of [...grants, ...shares]) {
    const { name, type = null } = byId.get(space) ?? {};
    for (const role of roles) {
      if (policy.spaceType(type)?.roles.has(role) !== false || reported.has(`${space}\0${role}`))
        continue;
      reported.add(`${space}\0${role}`);
      const message = `The role ${quote(role)} is held in ${name ?? space}, but the policy lacks it for ${type ?? ''} spaces.`;
      yield { kind: 'unknown-role', space, message };
    }
  }
}

function* licenceFindings(state: TenantState, policy: Policy): Generator<Finding> {
  const isMember = buildMemberPredicate(state);
  for (const each of state.users.filter((user) => user.status === 'active' && isMember(user))) {
    const { user, name, licence } = each;
    if (licence === null) {
      yield {
        kind: 'member-without-licence',
        user,
        message: `${name ?? user} has a role in a space, but no licence on record.`,
      };
    } else if (licence !== NO_LICENCE && policy.tableFor(licence) === undefined) {
      yield {
        kind: 'unknown-licence',
        user,
        message: `${name ?? user} has the licence ${quote(licence)}, which the policy lacks.`,
      };
    }
  }
  const subjects = new Set(state.users.map(({ subject }) => subject));
  for (const { subject, licence } of state.licences.filter((each) => !subjects.has(each.subject))) {
    yield {
      kind: 'unmatched-licence',
      subject,
      message: `The ${licence} licence of the subject ${subject} matches no user.`,
    };
  }
}

function buildMemberPredicate({
  grants,
  shares,
  spaces,
  nesting,
}: TenantState): (user: UserState) => boolean {
  const holders = [...grants, ...shares];
  const users = new Set([...holders.map(({ user }) => user), ...spaces.map(({ owner }) => owner)]);
  const groups = new Set(holders.map(({ group }) => group));
  const subgroups = new Map<string | undefined, string[]>();
  for (const [subgroup, parent] of nesting) getOrAdd(subgroups, parent, () => []).push(subgroup);
  for (const group of groups)
    for (const subgroup of subgroups.get(group) ?? []) groups.add(subgroup);
  return (each) =>
    groups.has(EVERYONE_ID) ||
    users.has(each.user) ||
    each.groups.some((group) => groups.has(group));
}
