import { isJson, type Json } from '@whocould/domain';
import { objectIn } from './fields';

/** Qlik's ids are unique by themselves, and its `source` varies with the route. */
export const QLIK_SOURCE = 'com.qlik';
const PREFIX = `${QLIK_SOURCE}.`;

/** One of Qlik's events, whichever envelope it came in. */
export interface QlikEvent {
  readonly id: string | undefined;
  readonly type: string;
  /** The type without what differs between its current and legacy names, such as `space.created`. */
  readonly kind: string;
  readonly time: string | undefined;
  readonly tenant: string | undefined;
  readonly actor: string | undefined;
  readonly data: Json;
  /** What changed, for the events that say so. */
  readonly updates: readonly Json[];
}

const RENAMED = new Map([
  ['group.user.group.claim.updated', 'user.updated'],
  ['group.config.updated', 'group-setting.updated'],
  ['user-identity.conflict', 'user-identity.conflicted'],
]);

export function isQlikType(type: string): boolean {
  return type.startsWith(PREFIX);
}

/** Qlik's by its type, or by the fields that only its older envelopes have. */
export function isQlikEvent(value: unknown): value is Json {
  if (!isJson(value)) return false;
  if (typeof value.type === 'string') return isQlikType(value.type);
  return 'eventType' in value || 'eventTime' in value || 'eventId' in value;
}

/** An item of the Audits API, which lists newest first. */
export function isAuditItem(value: unknown): value is Json {
  return isQlikEvent(value) && !('type' in value) && !('cloudEventsVersion' in value);
}

function firstText(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}

/** In a hybrid envelope the CloudEvents fields count. In an Audits item, `id` is the row's and not the event's. */
export function openEnvelope(event: Json): QlikEvent {
  const [extensions, data] = [objectIn(event, 'extensions'), objectIn(event, 'data')];
  const type = firstText(event.type, event.eventType) ?? '';
  const kind = type.replace(/^com\.qlik\.(core\.|v1\.)?/, '');
  return {
    id: firstText('type' in event && event.id, event.eventId, event.eventID),
    type,
    kind: RENAMED.get(kind) ?? kind,
    time: firstText(event.time, event.eventTime),
    tenant: firstText(event.tenantid, event.tenantId, extensions.tenantId),
    actor: firstText(event.userid, event.userId, extensions.userId),
    data,
    updates: [data._updates, data.updates, extensions.updates].flat().filter(isJson),
  };
}

/** What twins of one event have in common, whatever their envelope, their name and their form of diff. */
export function essenceOf({ kind, time = '', data }: QlikEvent): object {
  const second = Math.floor(Date.parse(time) / 1000);
  return {
    kind,
    second,
    about: data.id ?? data.subject,
    roles: kind.startsWith('space.') ? data.roles : undefined,
  };
}
