import { isJsonObject, type JsonObject } from '@whocould/domain';
import { type QlikList, type QlikLists, emptyLists } from '../snapshot/lists';
import { type QlikClient, QlikApiError } from './qlik-client';

const FULL_PAGES = { limit: '100' };
const EVERY_STATUS = ['active', 'invited', 'disabled', 'provisioned']
  .map((status) => `status eq "${status}"`)
  .join(' or ');

/** Fetches every list to its end. A failure fails the snapshot, so that a part is never taken for the whole. */
export async function fetchLists(client: QlikClient): Promise<QlikLists> {
  const fetchAll = async (
    path: string,
    parameters: Record<string, string> = FULL_PAGES,
  ): Promise<QlikList> => {
    const records: JsonObject[] = [];
    for await (const { data } of client.pages(path, parameters))
      for (const item of data) records.push(isJsonObject(item) ? item : {});
    return { records, isComplete: true };
  };
  const lists: QlikLists = {
    ...emptyLists(),
    coversAllStatuses: true,
    users: await fetchAll('/users', { ...FULL_PAGES, filter: EVERY_STATUS }),
    groups: await fetchAll('/groups'),
    // With `systemGroups`, Qlik rejects any other parameter, even a limit.
    systemGroups: await fetchAll('/groups', { systemGroups: 'true' }),
    roles: await fetchAll('/roles'),
    licences: await fetchAll('/licenses/assignments'),
    spaces: await fetchAll('/spaces'),
  };

  const spaces =
    lists.spaces?.records.map(({ id }) => id).filter((id) => typeof id === 'string') ?? [];
  for (const space of spaces) {
    for (const kind of ['assignments', 'shares'] as const) {
      try {
        lists[kind].set(space, await fetchAll(`/spaces/${encodeURIComponent(space)}/${kind}`));
      } catch (error) {
        // The space may have been deleted meanwhile, or the credential may lack access to it.
        if (!(error instanceof QlikApiError) || ![403, 404].includes(error.status)) throw error;
        lists.warnings.push(
          `The ${kind} of the space ${space} could not be read (${error.status}), and were left as they are.`,
        );
      }
    }
  }
  return lists;
}
