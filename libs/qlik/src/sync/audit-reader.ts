import {
  formatCount,
  DAY_MS,
  formatTime,
  LedgerError,
  type Period,
  type ValidTime,
} from '@whocould/domain';
import { LIMITS } from '@whocould/ingest';
import { oldestFirst, timeOfItem } from '../events/pages';
import { type QlikClient, QlikApiError } from './qlik-client';

/** The Audits API keeps 90 days. It is not documented when a day is archived, so reads of the two overlap. */
export const RETENTION_MS = 90 * DAY_MS;
const WINDOW_MS = DAY_MS;

export interface AuditBatch {
  /** Oldest first. */
  readonly items: unknown[];
  /** Everything up to this time has been read. Unset for batches from the archive. */
  readonly completeTo?: ValidTime;
  readonly warning?: string;
}

/** The events of a period, oldest first, a whole window at a time: a failed page yields none of its window. */
export async function* readAudits(
  client: QlikClient,
  { from, to }: Period,
): AsyncGenerator<AuditBatch> {
  const retentionStart = to - RETENTION_MS;
  for (
    let day = from - (from % DAY_MS);
    from < retentionStart && day <= retentionStart + DAY_MS;
    day += DAY_MS
  )
    yield await readArchive(client, day);
  for (let start = from; start < to;) {
    const end = Math.min(to, Math.max(start, retentionStart) + WINDOW_MS);
    const parameters = {
      eventTime: `${formatTime(start)}/${formatTime(end)}`,
      sort: '-eventTime',
      limit: '100',
    };
    yield {
      items: oldestFirst(await fetchAllItems(client, '/audits', parameters), timeOfItem, true),
      completeTo: end,
    };
    // Windows overlap by a second, because Qlik does not document whether their bounds are inclusive.
    start = end === to ? to : end - 1000;
  }
}

async function readArchive(client: QlikClient, day: ValidTime): Promise<AuditBatch> {
  try {
    const items = await fetchAllItems(client, '/audits/archive', {
      date: formatTime(day).slice(0, 10),
    });
    return { items: oldestFirst(items, timeOfItem, false) };
  } catch (error) {
    if (!(error instanceof QlikApiError) || error.status !== 404) throw error;
    return { items: [], warning: "Qlik's archive has nothing for some of the days asked for." };
  }
}

async function fetchAllItems(
  client: QlikClient,
  path: string,
  parameters: Record<string, string>,
): Promise<unknown[]> {
  const items: unknown[] = [];
  for await (const { data } of client.pages(path, parameters)) {
    for (const item of data) items.push(item);
    if (items.length > LIMITS.auditItems) {
      throw new LedgerError(
        'too-large',
        `One window of ${path} has more than ${formatCount(LIMITS.auditItems, 'event')}.`,
      );
    }
  }
  return items;
}
