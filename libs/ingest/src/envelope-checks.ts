import {
  DAY_MS,
  ERASURE_SOURCE,
  type EventIdentity,
  isErasureType,
  findIdError,
  type ValidationIssue,
  parseListSource,
  type RecordedTime,
  findTimestampError,
} from '@whocould/domain';
import { encodedDataOf, type EventEnvelope, type ExternalEventHeader } from '@whocould/events';
import type { RawFields } from '@whocould/validation';
import { isBase64 } from 'class-validator';
import { parseMessage } from './input/read-json';
import { LIMITS } from './limits';

const JSON_PADDING = /^[ \t\r\n]+|(?<=})[ \t\r\n]+$/g;

export interface ValidationContext {
  readonly tenant: string;
  readonly now: RecordedTime;
  /** Set for events that the ledger wrote itself or restores from an export. These may be list events. */
  readonly isInternal?: boolean;
}

/** Also accepts the string 'true', because Kafka headers carry every attribute as text. */
export function isScheduled({ scheduled }: RawFields): boolean {
  return scheduled === true || scheduled === 'true';
}

/** Data in a string or in base64 must pass the same checks as JSON that is sent plainly. */
export function validateEncodedData(event: RawFields): ValidationIssue[] {
  const { data = null, data_base64: base64 = null } = event;
  const field = base64 === null ? 'data' : 'data_base64';
  if (base64 !== null && data !== null)
    return [{ field, message: 'cannot be given together with "data"' }];
  if (base64 !== null && !isBase64(base64)) return [{ field, message: 'must be base64' }];
  const encoded = encodedDataOf(event);
  if (encoded === undefined) return [];
  if (typeof encoded === 'string' && !encoded.isWellFormed())
    return [{ field, message: 'contains a lone surrogate' }];
  const [item, another] = parseMessage(Buffer.from(encoded));
  if (
    item &&
    !another &&
    'value' in item &&
    item.text.startsWith('{') &&
    item.text === encoded.toString().replace(JSON_PADDING, '')
  )
    return [];
  const fault = item && 'fault' in item ? `. ${item.fault}` : '';
  return [{ field, message: `must be an object, or the JSON text of one${fault}` }];
}

export function validateTime(
  time: string,
  { now }: ValidationContext,
  scheduled = false,
): ValidationIssue[] {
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

/** List events are exempt, because a list may contain a row that has already expired. */
export function validateUntil({ type, time, data }: EventEnvelope): ValidationIssue[] {
  const { until } = data as { until?: string };
  if (until === undefined || type.startsWith('list.') || Date.parse(until) > Date.parse(time))
    return [];
  return [{ field: 'data.until', message: 'must be later than time' }];
}

/** Each list version is stored as a diff from the previous one, so only the ledger may write or retract them. */
export function validateNotListEvent({ type, source, data }: EventEnvelope): ValidationIssue[] {
  if (type.startsWith('list.') || parseListSource(source) !== undefined) {
    const message =
      'belongs to a list, whose events the ledger writes itself. Import the list with --list';
    return [{ field: type.startsWith('list.') ? 'type' : 'source', message }];
  }
  if (type !== 'event.retracted' || parseListSource((data as EventIdentity).source) === undefined)
    return [];
  const message =
    'is a list, whose later dates build on its events. Take them back with `whocould retract`';
  return [{ field: 'data.source', message }];
}

/** Only `erase` may write the events of an erasure, and nothing may retract them. */
export function validateNotErasure({ type, source, data }: EventEnvelope): ValidationIssue[] {
  const retracted = type === 'event.retracted' ? (data as EventIdentity).source : '';
  const message =
    'belongs to an erasure, which only `whocould erase` can make and nothing can undo';
  if (isErasureType(type)) return [{ field: 'type', message }];
  if (source.startsWith(ERASURE_SOURCE)) return [{ field: 'source', message }];
  return retracted.startsWith(ERASURE_SOURCE) ? [{ field: 'data.source', message }] : [];
}

export function validateForeignHeader(
  { id, actor, time }: ExternalEventHeader,
  context: ValidationContext,
): ValidationIssue[] {
  const faults = {
    id: id === undefined ? undefined : findIdError(id),
    userid: actor === undefined ? undefined : findIdError(actor),
    time:
      time === undefined
        ? 'is missing, and the time of arrival would be a guess'
        : findTimestampError(time),
  };
  const issues = Object.entries(faults).flatMap(([field, message]) =>
    message ? [{ field, message }] : [],
  );
  return issues.length > 0 ? issues : validateTime(time ?? '', context);
}
