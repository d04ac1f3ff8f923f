// What people call the things that the API names for programs.
import { useCallback } from 'react';
import { useActions, useAnswer } from '../api/answers';

export type RoleLabeller = (role: string) => string;

const ADMIN_ROLES: Record<string, string> = {
  TenantAdmin: 'Tenant admin',
  AnalyticsAdmin: 'Analytics admin',
  DataAdmin: 'Data admin',
};

const LICENCES: Record<string, string> = {
  professional: 'Professional',
  analyzer: 'Analyzer',
  'analyzer-capacity': 'Analyzer Capacity',
  'full-user': 'Full User',
  none: 'No licence',
  admin: 'Admins',
  member: 'Members',
  members: 'Members',
};

export const EVENT_LABELS: Record<string, string> = {
  'role.granted': 'Role granted',
  'role.revoked': 'Role revoked',
  'role.set': 'Roles replaced',
  'share.granted': 'Shared',
  'share.revoked': 'Share ended',
  'licence.assigned': 'Licence assigned',
  'licence.revoked': 'Licence taken away',
  'user.created': 'Account created',
  'user.updated': 'Account changed',
  'user.deleted': 'Account deleted',
  'group.member-added': 'Added to a group',
  'group.member-removed': 'Removed from a group',
  'group.updated': 'Group named',
  'group.deleted': 'Group deleted',
  'space.created': 'Space created',
  'space.updated': 'Space changed',
  'space.deleted': 'Space deleted',
  'tenant-role.granted': 'Tenant role granted',
  'tenant-role.revoked': 'Tenant role revoked',
  'tenant-role.defined': 'Tenant role defined',
  'tenant.configured': 'Default licence set',
  'policy.adopted': 'Policy adopted',
  'event.retracted': 'Event taken back',
  'app.created': 'App created',
  'app.updated': 'App changed',
  'app.deleted': 'App deleted',
  'access.used': 'Access used',
  'list.taken': 'List imported',
  'list.row-added': 'Listed',
  'list.row-backdated': 'Listed from an earlier date',
  'list.row-removed': 'No longer listed',
  'list.row-held-back': 'Missing from a doubted list',
  'review.started': 'Review started',
  'review.items-listed': 'Items of a review listed',
  'review.decided': 'Items decided',
  'review.reassigned': 'Items reassigned',
  'review.signed-off': 'Review signed off',
  'review.closed': 'Review closed',
};

function lookUp(words: Record<string, string>, name: string): string | undefined {
  return Object.hasOwn(words, name) ? words[name] : undefined;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function licenceLabel(licence: string): string {
  return lookUp(LICENCES, licence) ?? licence;
}

/** Any other type, such as one of Qlik's own, is shown without its prefix, as "Space assignment created". */
export function eventLabel(type: string): string {
  const words = type.replace(/^com\.\w+\.(v\d+\.)?/, '').replace(/[.-]/g, ' ');
  return lookUp(EVENT_LABELS, type) ?? capitalize(words);
}

/** The policy's label for a role. A role without one keeps its name. */
export function useRoleLabel(): RoleLabeller {
  const { policy } = useAnswer('policy', { at: undefined, tz: undefined }).data ?? {};
  const { roleLabels } = (policy ?? {}) as { roleLabels?: { role: string; label: string }[] };
  return useCallback(
    (role) =>
      roleLabels?.find((each) => each.role === role)?.label ?? lookUp(ADMIN_ROLES, role) ?? role,
    [roleLabels],
  );
}

export function useActionLabel(): (action: string) => string {
  const actions = useActions().data?.items;
  return useCallback(
    (name) => actions?.find(({ action }) => action === name)?.label ?? name,
    [actions],
  );
}
