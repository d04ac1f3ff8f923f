import { EVERYONE_ID, type Policy } from '@whocould/domain';
import type { ReviewItem, ReviewRoute } from '@whocould/events';
import type { AccessFields } from '../review.responses';
import { type NameLookup, resourceEntityId } from './item-names';
import { labelOfRole } from './role-label';

/** Who holds what, with names and in words. */
export function accessFields(item: ReviewItem, nameOf: NameLookup, policy: Policy): AccessFields {
  const { user = null, space = null, resource = null } = item;
  const routes = item.routes.map((route) => {
    const { kind, role, since, until = null, event } = route;
    const groups = (route.groups ?? []).map((group) => ({
      group,
      groupName: nameOf('group', group),
    }));
    const roleLabel = labelOfRole(policy, role);
    const names = groups.map(({ group, groupName }) => groupName ?? group);
    return {
      kind,
      role,
      roleLabel,
      groups,
      since,
      until,
      event,
      text: describeRoute(route, roleLabel, names),
    };
  });
  return {
    user,
    userName: nameOf('user', user),
    userEmail: nameOf('user', user, 'email'),
    space,
    spaceName: nameOf('space', space),
    resource,
    resourceName: nameOf('resource', resourceEntityId(item)),
    routes,
    since: routes.map(({ since }) => since).reduce((a, b) => (a < b ? a : b)),
    disabled: item.disabled ?? false,
    privileged: item.privileged ?? false,
    licence: item.licence ?? null,
    missing: item.missing ?? [],
  };
}

function describeRoute({ kind, groups }: ReviewRoute, label: string, names: string[]): string {
  if (kind === 'owner') return label;
  const given = kind === 'share' ? 'shared' : 'granted';
  if (!groups) return `${label}, ${given} directly`;
  if (groups.at(-1) === EVERYONE_ID) return `${label}, ${given} to everyone`;
  return `${label}, through the group ${names.join(', within ')}`;
}

export function describePerson({
  user,
  userName,
}: Pick<AccessFields, 'user' | 'userName'>): string {
  return userName ?? user ?? 'Everyone';
}

export function describePlace({ space, spaceName, resource, resourceName }: AccessFields): string {
  const name = spaceName ?? space ?? 'All spaces';
  return resource === null ? name : `${resourceName ?? resource} in ${name}`;
}
