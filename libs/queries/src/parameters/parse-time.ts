import {
  invalidParameterError,
  DAY_MS,
  isTimeZone,
  wallClockToInstant,
  quote,
  startOfDay,
  findTimestampError,
  type ValidTime,
} from '@whocould/domain';

const DATE_PATTERN = /^\d{4}-\d\d-\d\d$/;
const TIME_PATTERN = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?([Zz]|[-+ ]\d\d:\d\d)?$/;

export function isDate(text: string): boolean {
  return DATE_PATTERN.test(text);
}

export function assertZone(zone: string): void {
  if (isTimeZone(zone)) return;
  throw invalidParameterError(
    'tz',
    `is ${quote(zone)}, not a time zone such as Europe/Oslo or UTC+2`,
  );
}

/** A bare date means the start of that day, or with `dayEnd` the start of the next. */
export function parseTime(
  field: string,
  text: string,
  zone: string | undefined,
  dayEnd = false,
): ValidTime {
  if (isDate(text)) {
    const midnight = parseTimestamp(field, text, `${text}T00:00:00Z`) + (dayEnd ? DAY_MS : 0);
    return startOfDay(midnight, zone);
  }
  if (findTimestampError(text) === undefined) return Date.parse(text);
  const [, date, minute, seconds = ':00', offset] = TIME_PATTERN.exec(text) ?? [];
  if (date === undefined || minute === undefined) {
    const examples = '2026-03-01 or 2026-03-01T09:00:00Z';
    throw invalidParameterError(
      field,
      `is ${quote(text)}, not a date or a time such as ${examples}`,
    );
  }
  const local = `${date}T${minute}${seconds}`;
  // A "+" that was not escaped in the URL arrives as a space, and can mean nothing else here.
  if (offset !== undefined) return parseTimestamp(field, text, local + offset.replace(' ', '+'));
  if (zone === undefined) {
    throw invalidParameterError(field, 'has no time zone: end it with Z or an offset, or give tz');
  }
  return resolveLocalTime(field, text, parseTimestamp(field, text, `${local}Z`), zone);
}

function parseTimestamp(field: string, text: string, timestamp: string): ValidTime {
  const fault = findTimestampError(timestamp);
  if (fault) throw invalidParameterError(field, `is ${quote(text)}, which ${fault}`);
  return Date.parse(timestamp);
}

function resolveLocalTime(field: string, text: string, wallClock: number, zone: string): ValidTime {
  const time = wallClockToInstant(wallClock, zone);
  if (typeof time === 'number') return time;
  throw invalidParameterError(
    field,
    `is ${quote(text)}, which clocks in ${zone} ${time}: give an offset`,
  );
}
