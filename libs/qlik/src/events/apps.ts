import type { JsonObject } from '@whocould/domain';
import type { EventChange, EventData } from '@whocould/events';
import type { QlikEvent } from './envelope';
import { getObject, getString, requireString } from './fields';

export const APP_KINDS = new Set([
  'app.created',
  'app.published',
  'app.deleted',
  'app.softdeleted',
  'app.harddeleted',
]);

/** The action that each kind of act takes. */
export const USE_ACTIONS = new Map([
  ['app.opened', 'app.open'],
  ['analytics.analytics-app-client.sheet-view.opened', 'app.open'],
  ['reload.finished', 'app.reload'],
  ['app.exported', 'app.export'],
  ['app.published', 'app.publish-into'],
]);

/** A reload of any other type is started by a schedule or a service, whoever it names. */
const PERSONAL_RELOAD_TYPES = ['hub', 'external'];

/** What an event says about an app: where it is, and then what somebody did with it. */
export function appChanges(event: QlikEvent): EventChange[] {
  const use = parseUse(event);
  return [
    ...(APP_KINDS.has(event.kind) ? lifecycleChanges(event) : []),
    ...(use ? [{ type: 'access.used', data: use } as const] : []),
  ];
}

function lifecycleChanges({
  kind,
  data,
  space: envelopeSpace,
  resource,
}: QlikEvent): EventChange[] {
  // The older schema of `created` nests its fields.
  const record = { id: resource, ...getObject(data, 'attributes'), ...data };
  const details = {
    app: requireString(record, 'id'),
    name: getString(record, 'name'),
    space: getString(record, 'spaceId') ?? envelopeSpace,
    owner: getString(record, 'ownerId'),
    sectionAccess: sectionAccessOf(record),
  };
  if (kind === 'app.published') return [{ type: 'app.updated', data: details }];
  if (kind === 'app.created')
    return [{ type: 'app.created', data: { ...details, space: details.space ?? null } }];
  return [
    { type: 'app.updated', data: details },
    { type: 'app.deleted', data: { app: details.app } },
  ];
}

/** Undefined unless the event is a person's act on a stored app. Qlik may leave out any field of these. */
export function parseUse({
  kind,
  data,
  actor,
  space,
  resource: app,
}: QlikEvent): EventData['access.used'] | undefined {
  const action = USE_ACTIONS.get(kind);
  if (action === undefined || data.isSessionApp === true) return undefined;
  const isReload = kind === 'reload.finished';
  if (isReload && !PERSONAL_RELOAD_TYPES.some((type) => type === (data.type ?? type)))
    return undefined;
  const text = (value: unknown): string | undefined =>
    (typeof value === 'string' && value) || undefined;
  const user = text(data.userId) ?? actor;
  const resource = text(data.appId) ?? (isReload ? undefined : text(data.id)) ?? app;
  if (user === undefined || resource === undefined) return undefined;
  return { user, action, resource, space: text(data.spaceId) ?? space };
}

/** A row of `/items`, whose `id` is the item's and not the app's. */
export function parseAppItem(record: JsonObject): EventData['app.updated'] {
  const attributes = getObject(record, 'resourceAttributes');
  const space = getString(record, 'spaceId') ?? getString(attributes, 'spaceId');
  return {
    app: requireString(record, 'resourceId'),
    name: getString(record, 'name'),
    space: space === undefined || space === 'personal' ? null : space,
    owner: getString(record, 'ownerId') ?? getString(attributes, 'ownerId'),
    sectionAccess: sectionAccessOf(attributes),
  };
}

function sectionAccessOf({ hasSectionAccess }: JsonObject): boolean | undefined {
  return typeof hasSectionAccess === 'boolean' ? hasSectionAccess : undefined;
}
