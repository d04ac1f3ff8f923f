import {
  ALL_TIME,
  type App,
  distinct,
  ensureDefined,
  type EntityKey,
  invalidParameterError,
  lastMomentAt,
  type Period,
  quote,
  Resource,
  resourceRef,
} from '@whocould/domain';
import { openPeriodFields } from '../responses/fields';
import type { ResourceFields } from '../responses/shared-schemas';
import type { AccessSource } from './access-source';
import { AppAccessSource, type AppStay } from './app-access-source';
import { findResource, type FoundResource, unknownAppError } from './find-resource';
import type { ReadSnapshot } from './read-snapshot';
import { ReplayAccessSource } from './replay-access-source';

/** What a question is about: a space, one resource in it, or an app wherever it was. */
export interface ResourceScope {
  /** For an app that was asked about without a space, the last one that it was in. */
  readonly space: EntityKey;
  readonly access: AccessSource;
  /** The resource as seen from `space`. Set only if it can affect the answer. */
  readonly resource?: Resource;
  readonly app?: App;
  /** Set if the answer covers every space that the app was in. */
  readonly followsApp?: boolean;
  readonly fields: ResourceFields;
}

interface ScopeParameters {
  readonly space?: string;
  readonly resource?: string;
  readonly action: string;
}

/** Resolves `space` and `resource`. For a resource that is not on record, membership decides. */
export async function resolveScope(
  snapshot: ReadSnapshot,
  { space: spaceId, resource: text, action }: ScopeParameters,
  period: Period,
): Promise<ResourceScope> {
  if (spaceId === undefined) {
    if (text === undefined) throw invalidParameterError('space', 'is required');
    return followApp(snapshot, text, action, period);
  }
  const space = snapshot.knownKey('space', spaceId) ?? (await snapshot.key('space', spaceId));
  const { access } = snapshot;
  if (text === undefined) return { space, access, fields: {} };
  const found = await findResource(snapshot, text, space, period);
  if (!found)
    return {
      space,
      access,
      fields: { resource: text, resourceName: null, resourceOnRecord: false },
    };
  const fields = resourceFields(found, period);
  const countsShares = isShareable(snapshot, action, period);
  if (!found.app && !countsShares) return { space, access, fields };
  const resource = await loadResourceIn(snapshot, spaceId, found, countsShares);
  return {
    space,
    access: new ReplayAccessSource(snapshot, resource),
    resource,
    app: found.app,
    fields,
  };
}

async function followApp(
  snapshot: ReadSnapshot,
  text: string,
  action: string,
  period: Period,
): Promise<ResourceScope> {
  const found = await findResource(snapshot, text, undefined, period);
  if (!found?.app) throw await unknownAppError(snapshot, text);
  const { app } = found;
  const countsShares = isShareable(snapshot, action, period);
  const locations = app.locationsWithin(period);
  // An app that did not exist is asked about in its nearest space, where the answer is then a deny.
  const nearest = { ...period, value: app.locationAt(lastMomentAt(period.to - 1)) };
  const stays: AppStay[] = [];
  for (const { from, to, value: id } of locations.length > 0 ? locations : [nearest]) {
    const space = id ? (await snapshot.findKeys('space', [id])).get(id) : undefined;
    if (id && space !== undefined)
      stays.push({
        from,
        to,
        space,
        resource: await loadResourceIn(snapshot, id, found, countsShares),
      });
  }
  if (stays.length === 0) {
    const owner = app.ownerAt(lastMomentAt(period.to - 1));
    throw invalidParameterError(
      'resource',
      `names an app that was then in a personal space, or in a space that is not on record, so the ledger cannot tell who could use it.${owner === null ? '' : ` Its owner was ${quote(owner)}.`}`,
    );
  }
  const { space, resource } = ensureDefined(stays.at(-1), 'a stay');
  const access = new AppAccessSource(snapshot, stays);
  return { space, access, resource, app, followsApp: true, fields: resourceFields(found, period) };
}

export async function loadResourceIn(
  snapshot: ReadSnapshot,
  space: string,
  { id, app }: Pick<FoundResource, 'id' | 'app'>,
  countsShares: boolean,
): Promise<Resource> {
  const [shared] = countsShares ? await snapshot.views.entities.find([resourceRef(space, id)]) : [];
  const history = snapshot.history();
  if (shared) await history.load([shared.key]);
  return new Resource(space, shared && history.entityHistory(shared.key), app);
}

function resourceFields({ id, name, app }: FoundResource, period: Period): ResourceFields {
  const fields = { resource: id, resourceName: name, resourceOnRecord: true };
  if (!app) return fields;
  return {
    ...fields,
    resourceOwner: app.ownerAt(lastMomentAt(period.to - 1)),
    sectionAccess: app.hasSectionAccessWithin(period),
    locations: app
      .locationsWithin(period)
      .map((each) => ({ space: each.value, ...openPeriodFields(each) })),
  };
}

function isShareable(snapshot: ReadSnapshot, action: string, period: Period): boolean {
  const policies = snapshot.policiesWithin(period).filter((policy) => policy.action(action));
  // A policy that lacks the action may still answer unknown, and then does so for a share as well.
  if (policies.length === 0)
    return snapshot
      .policiesWithin(ALL_TIME)
      .some((policy) => policy.action(action) && policy.isShareable(action));
  const [only = false, other] = distinct(policies.map((policy) => policy.isShareable(action)));
  if (other === undefined) return only;
  throw invalidParameterError(
    'resource',
    'cannot be given for this period, whose policies differ on whether a share covers the action. Ask about the time of each',
  );
}
