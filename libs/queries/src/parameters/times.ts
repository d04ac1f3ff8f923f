import {
  badParameter,
  DAY_MS,
  isZone,
  localInstant,
  quoted,
  startOfDay,
  timestampFault,
  type ValidTime,
} from '@whocould/domain';

const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?([Zz]|[-+ ]\d\d:\d\d)?$/;

export function isDate(text: string): boolean {
  return DATE.test(text);
}

export function assertZone(zone: string): void {
  if (isZone(zone)) return;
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
    return startOfDay(midnight, zone);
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

function localTime(field: string, text: string, wallClock: number, zone: string): ValidTime {
  const time = localInstant(wallClock, zone);
  if (typeof time === 'number') return time;
  throw badParameter(field, `is ${quoted(text)}, which clocks in ${zone} ${time}: give an offset`);
}
