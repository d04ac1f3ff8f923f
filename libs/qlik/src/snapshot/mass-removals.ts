import { EVERYONE_ID, isMassRemoval } from '@whocould/domain';
import type { TenantState } from '@whocould/queries';
import type { RemovalCategory, SnapshotDifference } from './differences';

/** Qlik silently hides records from a credential with too few rights, which looks like their removal. */
function isSuspiciousRemoval(removed: number, held: number, category: RemovalCategory): boolean {
  const isWholeList =
    removed === held && ['users', 'groups', 'spaces', 'licences'].includes(category);
  return isWholeList || (category === 'spaces' && removed >= 2) || isMassRemoval(removed, held);
}

function countByCategory(
  { users, groups, spaces, definitions, grants, shares, licences, apps }: TenantState,
  listedApps: number,
): Record<RemovalCategory, number> {
  return {
    users: users.length,
    groups: groups.filter(({ group }) => group !== EVERYONE_ID).length,
    spaces: spaces.length,
    'tenant roles': definitions.length,
    'role assignments': grants.length,
    shares: shares.length,
    licences: licences.length,
    apps: Math.max(listedApps, apps.filter(({ isDeleted }) => !isDeleted).length),
    memberships: users.filter((user) => user.groups.length > 0).length,
    'own permissions': users.filter((user) => user.permissions.length > 0).length,
    'tenant role assignments': [...users, ...groups].filter(
      ({ tenantRoles }) => tenantRoles.length > 0,
    ).length,
  };
}

/**
 * Describes the categories with so many removals that someone must confirm them. After a doubted snapshot
 * any removal needs confirming, because what that snapshot added would make the same removals look few.
 */
export function findMassRemovals(
  differences: readonly SnapshotDifference[],
  state: TenantState,
  listedApps: number,
  wasInDoubt: boolean,
): string[] {
  const gone = new Set(
    differences.map(({ change }) => change.type === 'space.deleted' && change.data.space),
  );
  const goneWithSpaces = state.grants.filter(({ space }) => gone.has(space)).length;
  return Object.entries(countByCategory(state, listedApps)).flatMap(([category, held]) => {
    const removed =
      differences.filter(({ removes }) => removes === category).length +
      (category === 'role assignments' ? goneWithSpaces : 0);
    return removed > 0 &&
      (wasInDoubt || isSuspiciousRemoval(removed, held, category as RemovalCategory))
      ? [`${removed} of ${held} ${category}`]
      : [];
  });
}
