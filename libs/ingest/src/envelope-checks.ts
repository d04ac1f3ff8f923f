import {
  DAY_MS,
  type EventIdentity,
  idFault,
  type Issue,
  listNameIn,
  type RecordedTime,
  timestampFault,
} from '@whocould/domain';
import type { Envelope, ForeignHeader } from '@whocould/events';
import type { Fields } from '@whocould/validation';
import { LIMITS } from './limits';

export interface Arrival {
  readonly tenant: string;
  readonly now: RecordedTime;
  /** For events that the ledger wrote itself, or that come from an export. */
  readonly isLedgersOwn?: boolean;
}

/** Kafka's headers carry every attribute as text. */
export function isScheduled({ scheduled }: Fields): boolean {
  return scheduled === true || scheduled === 'true';
}

export function issuesOfTime(time: string, { now }: Arrival, scheduled = false): Issue[] {
  if (Date.parse(time) <= now + DAY_MS) return [];
  if (!scheduled)
    return [{ field: 'time', message: "is more than a day ahead of the ledger's clock" }];
  const latest = new Date(now);
  latest.setUTCFullYear(latest.getUTCFullYear() + LIMITS.scheduledYears);
  return Date.parse(time) > latest.getTime()
    ? [
        {
          field: 'time',
          message: `is more than ${LIMITS.scheduledYears} years ahead of the ledger's clock`,
        },
      ]
    : [];
}

/** A list may hold a row that has already run out. */
export function issuesOfEnd({ type, time, data }: Envelope): Issue[] {
  const { until } = data as { until?: string };
  if (until === undefined || type.startsWith('list.') || Date.parse(until) > Date.parse(time))
    return [];
  return [{ field: 'data.until', message: 'must be later than time' }];
}

/** Each date of a list is stored as its difference from the last, so only the ledger may add to or take from them. */
export function issuesOfOwnership({ type, source, data }: Envelope): Issue[] {
  if (type.startsWith('list.') || listNameIn(source) !== undefined) {
    const message =
      'belongs to a list, whose events the ledger writes itself. Import the list with --list';
    return [{ field: type.startsWith('list.') ? 'type' : 'source', message }];
  }
  if (type !== 'event.retracted' || listNameIn((data as EventIdentity).source) === undefined)
    return [];
  const message =
    'is a list, whose later dates build on its events. Take them back with `whocould retract`';
  return [{ field: 'data.source', message }];
}

export function issuesOfForeignHeader(
  { id, actor, time }: ForeignHeader,
  arrival: Arrival,
): Issue[] {
  const faults = {
    id: id === undefined ? undefined : idFault(id),
    userid: actor === undefined ? undefined : idFault(actor),
    time:
      time === undefined
        ? 'is missing, and the time of arrival would be a guess'
        : timestampFault(time),
  };
  const issues = Object.entries(faults).flatMap(([field, message]) =>
    message ? [{ field, message }] : [],
  );
  return issues.length > 0 ? issues : issuesOfTime(time ?? '', arrival);
}
