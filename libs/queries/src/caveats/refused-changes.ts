import {
  findTimestampError,
  foldCase,
  isJsonObject,
  type JsonObject,
  MIN_TIME,
  type ValidTime,
} from '@whocould/domain';
import type { EventParser, EventReach } from '@whocould/events';
import type { QuarantineRow } from '@whocould/storage';

/** A longer text is not one id or a few names, and is not kept in memory. */
const MAX_TEXT_LENGTH = 1000;
const MAX_CHANGES_PER_MESSAGE = 20;

/** What a quarantined message might have changed, as far as that can be read from it. */
export interface RefusedChange {
  readonly from: ValidTime;
  /** The folded texts that name its user and its space. Each is undefined if it may be any. */
  readonly user?: string;
  readonly space?: string;
}

export const ANY_CHANGE: RefusedChange = { from: MIN_TIME };

/** The message is invalid, so whatever cannot be read from it is taken to be anything. */
export function readRefusedChanges(
  { payload, receivedAt }: QuarantineRow,
  parser: EventParser,
): RefusedChange[] {
  const events = [parseJson(Buffer.from(payload, 'base64').toString())].flat();
  if (events.length > MAX_CHANGES_PER_MESSAGE) return [ANY_CHANGE];
  return events.flatMap((event) => {
    if (!isJsonObject(event)) return ANY_CHANGE;
    const translator = parser.translatorOf(event);
    const reach = translator ? translator.reachOf(event) : reachOf(event);
    if (!reach) return [];
    const time = translator ? translator.headerOf(event).time : event.time;
    const stated =
      typeof time === 'string' && !findTimestampError(time) ? Date.parse(time) : MIN_TIME;
    // A time that lies ahead may be the very mistake for which the message was refused.
    const from = stated <= receivedAt || event.scheduled === true ? stated : MIN_TIME;
    return { from, user: toText(reach.user), space: toText(reach.space) };
  });
}

/** Reads one of the ledger's own events, or a spreadsheet's row with the plain headers. */
function reachOf({ type, data, header, row }: JsonObject): EventReach | undefined {
  if (type === 'access.used') return undefined;
  if (Array.isArray(header) && Array.isArray(row)) {
    const cell = (name: string): unknown => row[header.findIndex((each) => toText(each) === name)];
    // Such a row may give a role to the whole of a group that another column names.
    const mayNameGroup = header.some((each) => /group|via|inherit|type/.test(toText(each) ?? ''));
    return { user: mayNameGroup ? undefined : cell('user'), space: cell('space') };
  }
  return isJsonObject(data) ? data : {};
}

function toText(value: unknown): string | undefined {
  const isText = typeof value === 'string' && value !== '' && value.length <= MAX_TEXT_LENGTH;
  return isText ? foldCase(value) : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
