import type { Position, ValidTime } from '../time';

export type EntityKind =
  'tenant' | 'user' | 'group' | 'space' | 'subject' | 'tenant-role' | 'resource' | 'app';

export interface EntityRef {
  readonly kind: EntityKind;
  readonly id: string;
}

/** An entity's numeric key within its tenant. Keys are assigned in order of first mention. */
export type EntityKey = number;

export const TENANT: EntityKey = 0;
export const EVERYONE: EntityKey = 1;
export const EVERYONE_ID = 'everyone';
/** The tenant is never a fact's target, so its key doubles as "none". */
export const NO_TARGET: EntityKey = TENANT;

/** The entities that every tenant has, in key order. */
export const FIXED_ENTITIES: readonly EntityRef[] = [
  { kind: 'tenant', id: '' },
  { kind: 'group', id: EVERYONE_ID },
];

export type Attribute =
  | 'mention' // Puts the entity on record. With a target, it links a user to a space they own, or a space to its resource.
  | 'created'
  | 'deleted'
  | 'status'
  | 'subject' // The target is the subject.
  | 'renamed-to' // Of a subject. The target is the other subject.
  | 'renamed-from'
  | 'permissions' // A user's own, as JSON.
  | 'licence'
  | 'licence-ended' // The item is the licence, or empty for whichever is held.
  | 'member' // The target is the group.
  | 'memberships-cleared'
  | 'role' // The target is the space, and the item is the role.
  | 'roles-cleared' // The item may name an assignment (see `encodeAssignment`), here and for shares.
  | 'share' // Of a resource. The target is the holder, and the item is the role.
  | 'shares-cleared'
  | 'tenant-role'
  | 'tenant-roles-cleared'
  | 'type'
  | 'owner' // The target is the user, if there is one.
  | 'location' // Of an app. The value is the id of its space, or null for its owner's personal space.
  | 'app-owner' // The value is the id of the user, whom this does not put on record.
  | 'section-access' // The value is `HELD` while the app has access rules of its own.
  | 'groups-doubted' // Of the tenant. The item is the id of the user whose groups are not known.
  | 'definition' // The item is the tenant role, and the value its permissions as JSON.
  | 'implied-definition'
  | 'default-licence'
  | 'edition'
  | 'inline-policy'
  | 'list-taken' // Of the tenant. The item is the list, and the value its version.
  | 'list-doubted'
  | 'snapshot'; // Of the tenant. The value is its first warning, if it has any.

/** The value of a fact that grants a role, tenant role or membership. A revocation has null. */
export const HELD = '+';
/** The value of a row that is missing from the latest list, but still counts until its removal is confirmed. */
export const HELD_BACK = '?';
/** The basis of a grant from a spreadsheet that is not a whole list. */
export const SHEET_BASIS = 'sheet';

/** A place in the order of events: by time, then by position. */
export interface Moment {
  readonly time: ValidTime;
  readonly position: Position;
}

/** One write to one register of one entity. */
export interface Fact extends Moment {
  readonly entity: EntityKey;
  readonly attribute: Attribute;
  readonly target: EntityKey;
  readonly item: string;
  readonly value: string | null;
  /** When the grant expires, if it does. */
  readonly until: ValidTime | null;
  /** Where the fact came from: null for a plain event, `SHEET_BASIS`, or a list row (see `encodeListBasis`). */
  readonly basis: string | null;
  /** The position of the first retraction of its event. */
  readonly retractedAt: Position | null;
}

/** A fact as an event states it, before its entities have keys. */
export interface FactDraft {
  readonly entity: EntityRef;
  readonly attribute: Attribute;
  readonly target?: EntityRef;
  readonly item?: string;
  readonly value?: string | null;
  readonly until?: ValidTime;
  readonly basis?: string;
}

export type LabelField = 'name' | 'email';

/** What people call an entity. Labels never affect a decision. */
export interface LabelDraft {
  readonly entity: EntityRef;
  readonly field: LabelField;
  readonly text: string;
}

/** The moment at which every event of that time has taken effect. */
export function lastMomentAt(time: ValidTime): Moment {
  return { time, position: Number.MAX_SAFE_INTEGER };
}

export function momentBefore({ time, position }: Moment): Moment {
  return { time, position: position - 1 };
}

export function compareMoments(a: Moment, b: Moment): number {
  return a.time - b.time || a.position - b.position;
}

/** Whether `a` exists and came after `b`. Facts of one event share a moment, so neither is after the other. */
export function isAfter(a: Moment | undefined, b: Moment): boolean {
  return a !== undefined && compareMoments(a, b) > 0;
}

export function laterFact(a: Fact | undefined, b: Fact | undefined): Fact | undefined {
  return a === undefined || isAfter(b, a) ? b : a;
}

/** Whether something was recorded, and not yet retracted, at a position of the log. */
export function isEffectiveAt(
  recorded: { readonly position: Position; readonly retractedAt: Position | null },
  position: Position,
): boolean {
  return recorded.position <= position && (recorded.retractedAt ?? Infinity) > position;
}

export function isFromList({ basis }: Fact): boolean {
  return basis !== null && basis !== SHEET_BASIS;
}

/** A resource's id need be unique only within its space, so the entity's id holds both. */
export function resourceRef(space: string, resource: string): EntityRef {
  return { kind: 'resource', id: JSON.stringify([space, resource]) };
}

export function parseResourceId(entityId: string): string {
  return (JSON.parse(entityId) as [string, string])[1];
}

export function parseResourceSpaceId(entityId: string): string {
  return (JSON.parse(entityId) as [string, string])[0];
}

/** An app's id is unique within its tenant, so the app keeps its entity when it moves. */
export function appRef(id: string): EntityRef {
  return { kind: 'app', id };
}
