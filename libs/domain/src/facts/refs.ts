import { present } from '../errors';
import type { Holder, Licensee } from '../events/ledger-event';
import type { EntityRef } from './fact';

export const TENANT: EntityRef = { kind: 'tenant', id: '' };
export const user = (id: string): EntityRef => ({ kind: 'user', id });
export const group = (id: string): EntityRef => ({ kind: 'group', id });
export const space = (id: string): EntityRef => ({ kind: 'space', id });
export const subject = (id: string): EntityRef => ({ kind: 'subject', id: id.toLowerCase() });
export const tenantRoleNamed = (id: string): EntityRef => ({ kind: 'tenant-role', id });

export function holder(data: Holder): EntityRef {
  return data.user === undefined ? group(present(data.group, 'a holder')) : user(data.user);
}

export function member(data: { user?: string; subgroup?: string }): EntityRef {
  return holder({ user: data.user, group: data.subgroup });
}

export function licensee(data: Licensee): EntityRef {
  return data.user === undefined ? subject(present(data.subject, 'a licensee')) : user(data.user);
}
