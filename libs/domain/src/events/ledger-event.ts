import type { PolicyDefinition } from '../policy/policy-definition';
import type { ValidTime } from '../time';

/** Exactly one of the two is set. */
export interface Holder {
  user?: string;
  group?: string;
}

/** Exactly one of the two is set. */
export interface Licensee {
  user?: string;
  subject?: string;
}

interface UserDetails {
  user: string;
  name?: string;
  email?: string;
  subject?: string;
}

/** One resource of a space, and who it is shared with. */
export type Share = Holder & { space: string; resource: string; resourceName?: string };

/** Exactly one of `user` and `subgroup` is set. */
export interface Membership {
  group: string;
  user?: string;
  subgroup?: string;
}

/** The instant at which a grant runs out by itself. */
interface Expiring {
  until?: string;
}

/** What identifies an event within its tenant. */
export interface EventIdentity {
  readonly source: string;
  readonly id: string;
}

/** No id contains NUL, so two identities never have the same key. */
export function identityKey({ source, id }: EventIdentity): string {
  return `${source}\0${id}`;
}

/** A list as it stood at one time. `version` is the id of its `list.taken` event. */
export interface ListVersionRef {
  list: string;
  version: string;
}

/** One thing that a list says: a grant, a membership, or a detail of a user or a space. */
export interface ListRow extends Holder, Expiring {
  subgroup?: string;
  space?: string;
  role?: string;
  from?: string;
  licence?: string;
  name?: string;
  email?: string;
  spaceType?: string;
}

export const LIST_TABLES = ['grants', 'memberships', 'nesting'] as const;
export type ListTable = (typeof LIST_TABLES)[number];

/** The `data` of each event type. */
export interface EventData {
  'role.granted': Holder & Expiring & { space: string; roles: string[] };
  'role.revoked': Holder & { space: string; roles?: string[] };
  'role.set': Holder & { space: string; roles: string[] };
  'share.granted': Share & Expiring & { roles: string[] };
  'share.revoked': Share & { roles?: string[] };
  'share.set': Share & { roles: string[] };
  'licence.assigned': Licensee & { licence: string };
  'licence.revoked': Licensee & { licence?: string };
  'space.created': { space: string; type: string; owner?: string | null; name?: string };
  'space.updated': Expiring & {
    space: string;
    type?: string;
    owner?: string | null;
    name?: string;
  };
  'space.deleted': { space: string };
  'user.created': UserDetails;
  'user.updated': UserDetails & {
    status?: 'active' | 'disabled';
    groups?: string[];
    tenantRoles?: string[];
    permissions?: string[];
  };
  'subject.reassigned': { oldSubject: string; newSubject: string };
  'user.deleted': { user: string };
  'group.member-added': Membership & Expiring;
  'group.member-removed': Membership;
  'group.updated': { group: string; name?: string; tenantRoles?: string[] };
  'group.deleted': { group: string };
  'tenant-role.granted': Holder & Expiring & { role: string };
  'tenant-role.revoked': Holder & { role: string };
  'tenant-role.defined': {
    role: string;
    permissions: string[];
    impliedPermissions?: string[];
    name?: string;
  };
  'tenant.configured': { defaultLicence: string | null };
  'policy.adopted': { edition?: string; policy?: PolicyDefinition };
  'snapshot.taken': { warnings?: string[] };
  'event.retracted': EventIdentity & { reason: string };
  'list.taken': ListVersionRef & { tables: ListTable[] };
  'list.confirmed': ListVersionRef;
  'list.doubted': ListVersionRef & { reason: string; revealedBy?: string };
  'list.row-added': ListVersionRef & ListRow;
  'list.row-removed': ListVersionRef & ListRow;
  'list.row-held-back': ListVersionRef & ListRow;
  'list.row-backdated': ListVersionRef & ListRow & { asOf: string };
}

export type EventType = keyof EventData;

export const EVENT_TYPES: readonly string[] = Object.keys({
  'role.granted': true,
  'role.revoked': true,
  'role.set': true,
  'share.granted': true,
  'share.revoked': true,
  'share.set': true,
  'subject.reassigned': true,
  'snapshot.taken': true,
  'licence.assigned': true,
  'licence.revoked': true,
  'space.created': true,
  'space.updated': true,
  'space.deleted': true,
  'user.created': true,
  'user.updated': true,
  'user.deleted': true,
  'group.member-added': true,
  'group.member-removed': true,
  'group.updated': true,
  'group.deleted': true,
  'tenant-role.granted': true,
  'tenant-role.revoked': true,
  'tenant-role.defined': true,
  'tenant.configured': true,
  'policy.adopted': true,
  'event.retracted': true,
  'list.taken': true,
  'list.confirmed': true,
  'list.doubted': true,
  'list.row-added': true,
  'list.row-removed': true,
  'list.row-held-back': true,
  'list.row-backdated': true,
} satisfies Record<EventType, true>);

/** What an event says happened. */
export type Change = { [T in EventType]: { type: T; data: EventData[T] } }[EventType];

/** An event in the form in which it is sent and stored. */
export interface CloudEvent {
  specversion: string;
  id: string;
  source: string;
  type: string;
  time: string;
  userid?: string | null;
  tenantid?: string | null;
  /** `snapshot`, for a change that was not reported but found by a comparison. */
  foundby?: string;
  /** For such a change: it happened between this time and `time`. */
  notbefore?: string;
  data: object;
}

/** A stored event, understood. */
export interface LedgerEvent {
  readonly source: string;
  readonly id: string;
  readonly type: string;
  readonly time: ValidTime;
  readonly actor: string | null;
  readonly foundBy: string | null;
  readonly notBefore: ValidTime | null;
  readonly changes: readonly Change[];
}
