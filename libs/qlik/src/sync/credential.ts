import type { LedgerError } from '@whocould/domain';
import type { QlikRecords } from './qlik-api';
import type { QlikClient } from './qlik-client';
import { hasStatus, unavailableError } from './qlik-errors';

const EVENT_ROLES = ['TenantAdmin', 'AuditAdmin'];

/** What a credential may read. Qlik does not refuse a weak one: it leaves out what that one may not see. */
export interface CredentialCheck {
  readonly qlikTenant?: string;
  /** Why the events or the lists would be incomplete. */
  readonly lackForEvents?: LedgerError;
  readonly lackForLists?: LedgerError;
  readonly seesAllApps: boolean;
  readonly warnings: readonly string[];
}

export async function checkCredential(client: QlikClient): Promise<CredentialCheck> {
  const scopes = await client.scopes();
  const covers = (area: string): boolean =>
    scopes?.some((scope) => ['admin_classic', area, `${area}:read`].includes(scope)) ?? true;
  const lackOfScope = covers('admin.spaces')
    ? undefined
    : lackError(`the scope admin_classic. Its scopes are: ${scopes?.join(', ') || 'none'}`);
  const seesAllApps = covers('admin.apps');
  let user: QlikRecords['/users/me'];
  try {
    user = await client.record('/users/me');
  } catch (error) {
    if (!hasStatus(error, 403, 404)) throw error;
    const warning = `The credential's roles could not be checked (${error.status}). Unless it has TenantAdmin, Qlik's lists are incomplete.`;
    return { lackForLists: lackOfScope, seesAllApps, warnings: [warning] };
  }
  const roles = await loadRoles(client, user);
  const held = `Its roles are: ${roles.join(', ') || 'none'}`;
  return {
    qlikTenant: user.tenantId,
    lackForEvents: roles.some((role) => EVENT_ROLES.includes(role))
      ? undefined
      : lackError(`the role TenantAdmin. ${held}`),
    lackForLists: roles.includes('TenantAdmin')
      ? lackOfScope
      : lackError(`the role TenantAdmin. ${held}`),
    seesAllApps,
    warnings: [],
  };
}

/** The user's own roles, and those of their groups. */
async function loadRoles(client: QlikClient, user: QlikRecords['/users/me']): Promise<string[]> {
  const roles = new Set(user.assignedRoles?.map(({ name }) => name));
  for (const group of user.assignedGroups ?? []) {
    if (roles.has('TenantAdmin')) break;
    const { assignedRoles = [] } = group.assignedRoles
      ? group
      : await client.record('/groups/{id}', group.id);
    for (const { name } of assignedRoles) roles.add(name);
  }
  return [...roles];
}

function lackError(what: string): LedgerError {
  return unavailableError(
    `The Qlik credential lacks ${what}. Without it, Qlik hides part of the tenant.`,
  );
}
