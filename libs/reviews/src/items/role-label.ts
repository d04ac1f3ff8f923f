import type { Policy } from '@whocould/domain';

/** The policy's label for a role. An admin role without one is split into words, as in "Tenant admin". */
export function labelOfRole(policy: Policy, role: string): string {
  const words = role.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
  return policy.roleLabel(role) ?? (policy.adminRoles.has(role) ? words : role);
}
