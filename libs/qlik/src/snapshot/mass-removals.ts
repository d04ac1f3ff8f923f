import { EVERYONE_ID, isMassRemoval } from '@whocould/domain';
import type { TenantState } from '@whocould/queries';
import type { Category, Difference } from './differences';

/** A weak credential hides things without saying so, and that looks like their removal. */
function isMass(removed: number, held: number, category: Category): boolean {
  const isWholeList =
    removed === held && ['users', 'groups', 'spaces', 'licences'].includes(category);
  return isWholeList || (category === 'spaces' && removed >= 2) || isMassRemoval(removed, held);
}

function heldCounts({
  users,
  groups,
  spaces,
  definitions,
  grants,
  shares,
  licences,
}: TenantState): Record<Category, number> {
  return {
    users: users.length,
    groups: groups.filter(({ group }) => group !== EVERYONE_ID).length,
    spaces: spaces.length,
    'tenant roles': definitions.length,
    'role assignments': grants.length,
    shares: shares.length,
    licences: licences.length,
    memberships: users.filter((user) => user.groups.length > 0).length,
    'own permissions': users.filter((user) => user.permissions.length > 0).length,
    'tenant role assignments': [...users, ...groups].filter(
      ({ tenantRoles }) => tenantRoles.length > 0,
    ).length,
  };
}

/**
 * Says which kinds of thing vanished in such numbers that someone must confirm it. After a doubt,
 * any number counts: what that snapshot added would make the same removals look few.
 */
export function massRemovals(
  differences: readonly Difference[],
  state: TenantState,
  wasInDoubt: boolean,
): string[] {
  const gone = new Set(
    differences.map(({ change }) => change.type === 'space.deleted' && change.data.space),
  );
  const goneWithSpaces = state.grants.filter(({ space }) => gone.has(space)).length;
  return Object.entries(heldCounts(state)).flatMap(([category, held]) => {
    const removed =
      differences.filter(({ removes }) => removes === category).length +
      (category === 'role assignments' ? goneWithSpaces : 0);
    return removed > 0 && (wasInDoubt || isMass(removed, held, category as Category))
      ? [`${removed} of ${held} ${category}`]
      : [];
  });
}
