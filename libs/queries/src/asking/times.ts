import { DAY_MS, quoted, timestampFault, type ValidTime } from '@whocould/domain';
import { DateTime, Info } from 'luxon';
import { badParameter } from './parameter-error';

const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?([Zz]|[-+ ]\d\d:\d\d)?$/;
const FIXED_ZONE = /^(UTC|GMT)([+-](0?\d|1[0-4])(:[0-5]\d)?)?$/i;

export function isDate(text: string): boolean {
  return DATE.test(text);
}

export function assertZone(zone: string): void {
  const { isValid, type } = Info.normalizeZone(zone);
  // The server's own zone would make one question mean different things on different machines.
  if (isValid && (type === 'iana' || FIXED_ZONE.test(zone))) return;
  throw badParameter('tz', `is ${quoted(zone)}, not a time zone such as Europe/Oslo or UTC+2`);
}

/** A bare date means the start of that day, or with `dayEnd` the start of the next. */
export function parseTime(
  field: string,
  text: string,
  zone: string | undefined,
  dayEnd = false,
): ValidTime {
  if (isDate(text)) {
    const midnight = checked(field, text, `${text}T00:00:00Z`) + (dayEnd ? DAY_MS : 0);
    return zone === undefined ? midnight : inZone(midnight, zone).toMillis();
  }
  const [, date, minute, seconds = ':00', offset] = TIME.exec(text) ?? [];
  if (date === undefined || minute === undefined) {
    const examples = '2026-03-01 or 2026-03-01T09:00:00Z';
    throw badParameter(field, `is ${quoted(text)}, not a date or a time such as ${examples}`);
  }
  const local = `${date}T${minute}${seconds}`;
  // A "+" that was not escaped in the URL arrives as a space, and can mean nothing else here.
  if (offset !== undefined) return checked(field, text, local + offset.replace(' ', '+'));
  if (zone === undefined) {
    throw badParameter(field, 'has no time zone: end it with Z or an offset, or give tz');
  }
  return localTime(field, text, checked(field, text, `${local}Z`), zone);
}

function checked(field: string, text: string, timestamp: string): ValidTime {
  const fault = timestampFault(timestamp);
  if (fault) throw badParameter(field, `is ${quoted(text)}, which ${fault}`);
  return Date.parse(timestamp);
}

function inZone(wallClock: number, zone: string): DateTime {
  const time = DateTime.fromMillis(wallClock, { zone: 'utc' }).setZone(zone, {
    keepLocalTime: true,
  });
  return DateTime.min(time, ...time.getPossibleOffsets());
}

function localTime(field: string, text: string, wallClock: number, zone: string): ValidTime {
  const time = inZone(wallClock, zone);
  const skipped = time.toMillis() + time.offset * 60_000 !== wallClock;
  if (!skipped && time.getPossibleOffsets().length === 1) return time.toMillis();
  const trouble = skipped ? 'skipped' : 'showed twice';
  throw badParameter(
    field,
    `is ${quoted(text)}, which clocks in ${zone} ${trouble}: give an offset`,
  );
}
