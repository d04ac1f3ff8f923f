import { formatCount, isJsonObject, type JsonObject } from '@whocould/domain';
import { emptyLists, type QlikList, type QlikLists } from '../snapshot/lists';
import type { CredentialCheck } from './credential';
import { defaultLicenceOf } from './default-licence';
import type { ListItem, ListPath, ListQuery } from './qlik-api';
import type { QlikClient } from './qlik-client';
import { hasStatus, QlikApiError } from './qlik-errors';
import { forEachConcurrently } from './request-limiter';

const limit = 100;
const EVERY_STATUS = ['active', 'invited', 'disabled', 'provisioned']
  .map((status) => `status eq "${status}"`)
  .join(' or ');

/** The fields that a snapshot reads. The rest are dropped at once, since a large tenant's would fill the memory. */
const FIELDS: {
  readonly [Path in Exclude<ListPath, `/audits${string}`>]: readonly (keyof ListItem<Path>)[];
} = {
  '/users': [
    'id',
    'tenantId',
    'name',
    'email',
    'subject',
    'status',
    'assignedGroups',
    'assignedRoles',
    'assignedScopes',
  ],
  '/groups': ['id', 'name', 'assignedRoles'],
  '/roles': ['id', 'tenantId', 'name', 'type', 'assignedScopes', 'permissions'],
  '/licenses/assignments': ['subject', 'type'],
  '/spaces': ['id', 'name', 'type', 'ownerId'],
  '/spaces/{id}/assignments': ['id', 'type', 'spaceId', 'assigneeId', 'roles'],
  '/spaces/{id}/shares': [
    'id',
    'type',
    'spaceId',
    'assigneeId',
    'roles',
    'resourceId',
    'resourceName',
    'resourceType',
    'disabled',
  ],
  '/items': ['resourceId', 'resourceType', 'name', 'spaceId', 'ownerId', 'resourceAttributes'],
};

/** Fetches every list to its end. A failure fails the snapshot, so that a part is never taken for the whole. */
export async function fetchLists(
  client: QlikClient,
  { seesAllApps, warnings }: CredentialCheck,
  onProgress: (text: string) => void,
): Promise<QlikLists> {
  const lists: QlikLists = { ...emptyLists(), coversAllStatuses: true, warnings: [...warnings] };
  let rows = 0;
  async function fetchAll<Path extends keyof typeof FIELDS>(
    path: Path,
    query: ListQuery<Path>,
    id?: string,
  ): Promise<QlikList> {
    const records: JsonObject[] = [];
    for await (const items of client.pages(path, query, id)) {
      for (const item of items) records.push(pickFields(item, FIELDS[path]));
      onProgress(`Reading Qlik's lists: ${formatCount((rows += items.length), 'row')}`);
    }
    return { records, isComplete: true };
  }
  const fetchApps = async (): Promise<void> => {
    const fault = 'so apps were left as they are.';
    if (!seesAllApps)
      return void lists.advice.push(`The credential lacks the scope admin.apps:read, ${fault}`);
    try {
      lists.apps = await fetchAll('/items', {
        limit,
        resourceType: 'app,qvapp',
        noActions: true,
        sort: '+createdAt',
      });
    } catch (error) {
      if (!hasStatus(error, 403, 404)) throw error;
      lists.advice.push(`The list of apps could not be read (${error.status}), ${fault}`);
    }
  };
  // Sorted by what cannot change: a row that is renamed between two pages would be missed, and count as deleted.
  const steps = [
    async () =>
      (lists.users = await fetchAll('/users', { limit, sort: '+id', filter: EVERY_STATUS })),
    async () => (lists.licences = await fetchAll('/licenses/assignments', { limit })),
    fetchApps,
    async () => (lists.spaces = await fetchAll('/spaces', { limit, sort: '+createdAt' })),
    async () => (lists.groups = await fetchAll('/groups', { limit })),
    // With `systemGroups`, Qlik rejects any other parameter, even a limit.
    async () => (lists.systemGroups = await fetchAll('/groups', { systemGroups: true })),
    async () => (lists.roles = await fetchAll('/roles', { limit })),
    async () => (lists.defaultLicence = await fetchDefaultLicence(client, lists.advice)),
  ];
  await forEachConcurrently(steps, async (step) => {
    await step();
  });

  const spaces =
    lists.spaces?.records.map(({ id }) => id).filter((id) => typeof id === 'string') ?? [];
  await forEachConcurrently(spaces, async (space) => {
    for (const kind of ['assignments', 'shares'] as const) {
      try {
        lists[kind].set(space, await fetchAll(`/spaces/{id}/${kind}`, { limit }, space));
      } catch (error) {
        // The space may have been deleted meanwhile, or the credential may lack access to it.
        if (!hasStatus(error, 403, 404)) throw error;
        lists.warnings.push(
          `The ${kind} of the space ${space} could not be read (${error.status}), and were left as they are.`,
        );
      }
    }
  });
  return lists;
}

function pickFields(item: unknown, fields: readonly string[]): JsonObject {
  if (!isJsonObject(item)) return {};
  return Object.fromEntries(
    fields.filter((field) => field in item).map((field) => [field, item[field]]),
  );
}

/** Undefined if it cannot be read, which does not spoil the rest of the snapshot. */
async function fetchDefaultLicence(
  client: QlikClient,
  advice: string[],
): Promise<string | null | undefined> {
  let fault = "Qlik's licence overview lists no allotments.";
  try {
    const { allotments } = await client.record('/licenses/overview');
    const settings = await client.record('/licenses/settings');
    if (Array.isArray(allotments)) return defaultLicenceOf(allotments, settings);
  } catch (error) {
    if (!(error instanceof QlikApiError)) throw error;
    fault = error.message;
  }
  advice.push(
    `The licence settings could not be read, so it is not known whether someone without a seat gets in. ${fault}`,
  );
  return undefined;
}
