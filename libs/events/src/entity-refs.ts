import { type EntityRef, ensureDefined } from '@whocould/domain';
import type { HolderData } from './holder-data';

export const TENANT_REF: EntityRef = { kind: 'tenant', id: '' };
export const userRef = (id: string): EntityRef => ({ kind: 'user', id });
export const groupRef = (id: string): EntityRef => ({ kind: 'group', id });
export const spaceRef = (id: string): EntityRef => ({ kind: 'space', id });
export const subjectRef = (id: string): EntityRef => ({ kind: 'subject', id: id.toLowerCase() });
export const tenantRoleRef = (id: string): EntityRef => ({ kind: 'tenant-role', id });

export function holderRef({ user, group }: HolderData): EntityRef {
  return user === undefined ? groupRef(ensureDefined(group, 'a holder')) : userRef(user);
}

export function memberRef({ user, subgroup }: { user?: string; subgroup?: string }): EntityRef {
  return holderRef({ user, group: subgroup });
}
