import { isJsonObject, type JsonObject } from '@whocould/domain';
import { getObject } from './fields';

/** One source for all of Qlik's events: their ids are unique, but `source` varies with the delivery channel. */
export const QLIK_SOURCE = 'com.qlik';
/** The source of the events that a snapshot finds. */
export const SNAPSHOT_SOURCE = 'qlik-snapshot';
const PREFIX = `${QLIK_SOURCE}.`;

/** One of Qlik's events, whichever envelope it came in. */
export interface QlikEvent {
  readonly id: string | undefined;
  readonly type: string;
  /** The type, normalised across Qlik's current and legacy names, such as `space.created`. */
  readonly kind: string;
  readonly time: string | undefined;
  readonly tenant: string | undefined;
  readonly actor: string | undefined;
  /** The space of the resource that the event is about. */
  readonly space: string | undefined;
  /** The app that the event is about, for those whose data does not say. */
  readonly resource: string | undefined;
  readonly data: JsonObject;
  /** What changed, for the events that say so. */
  readonly updates: readonly JsonObject[];
}

const LEGACY_KINDS = new Map([
  ['group.user.group.claim.updated', 'user.updated'],
  ['group.config.updated', 'group-setting.updated'],
  ['user-identity.conflict', 'user-identity.conflicted'],
]);

export function isQlikType(type: string): boolean {
  return type.startsWith(PREFIX);
}

export function kindOf(type: string): string {
  const kind = type.replace(/^com\.qlik\.(core\.|v1\.)?/, '');
  return LEGACY_KINDS.get(kind) ?? kind;
}

/** Recognises Qlik's events by their type, or by fields that only its older envelopes have. */
export function isQlikEvent(value: unknown): value is JsonObject {
  if (!isJsonObject(value)) return false;
  if (typeof value.type === 'string') return isQlikType(value.type);
  return 'eventType' in value || 'eventTime' in value || 'eventId' in value;
}

/** An item of the Audits API, which lists newest first. */
export function isAuditItem(value: unknown): value is JsonObject {
  return isQlikEvent(value) && !('type' in value) && !('cloudEventsVersion' in value);
}

function firstNonEmpty(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}

/** In a hybrid envelope the CloudEvents fields win. An Audits item's `id` is the row's, not the event's. */
export function parseEnvelope(event: JsonObject): QlikEvent {
  const extensions = getObject(event, 'extensions');
  const data = getObject(event, 'data');
  const type = firstNonEmpty(event.type, event.eventType) ?? '';
  return {
    id: firstNonEmpty('type' in event && event.id, event.eventId, event.eventID),
    type,
    kind: kindOf(type),
    time: firstNonEmpty(event.time, event.eventTime),
    tenant: firstNonEmpty(event.tenantid, event.tenantId, extensions.tenantId),
    actor: firstNonEmpty(event.userid, event.userId, extensions.userId),
    space: firstNonEmpty(event.spaceid, extensions.spaceId),
    resource: firstNonEmpty(event.toplevelresourceid, extensions.topLevelResourceId),
    data,
    updates: [data._updates, data.updates, extensions.updates].flat().filter(isJsonObject),
  };
}

/** The content that all copies of one event share, whatever their envelope, type name and diff format. */
export function comparableContent({ kind, time = '', data }: QlikEvent): object {
  const second = Math.floor(Date.parse(time) / 1000);
  return {
    kind,
    second,
    about: data.id ?? data.subject,
    roles: kind.startsWith('space.') ? data.roles : undefined,
  };
}
