/** When something took effect, in milliseconds since 1970. */
export type ValidTime = number & { readonly unit?: 'valid time' };
/** When the ledger stored something, in milliseconds since 1970. */
export type RecordedTime = number & { readonly unit?: 'recorded time' };
/** An event's place in its tenant's log, from 1. Position 0 is the empty log. */
export type Position = number & { readonly unit?: 'position' };

/** Includes `from` and excludes `to`. */
export interface Period {
  readonly from: ValidTime;
  readonly to: ValidTime;
}

/** Every time that the ledger accepts lies in the years 0000 to 9999. */
export const MIN_TIME: ValidTime = -62_167_219_200_000;
export const FOREVER: ValidTime = 253_402_300_800_000;
export const ALL_TIME: Period = { from: MIN_TIME, to: FOREVER };
export const DAY_MS = 86_400_000;

export function instantPeriod(time: ValidTime): Period {
  return { from: time, to: time + 1 };
}

export function isInstant({ from, to }: Period): boolean {
  return to === from + 1;
}

/** The shortest period that covers both. */
export function coveringPeriod(a: Period | undefined, b: Period): Period;
export function coveringPeriod(a: Period | undefined, b: Period | undefined): Period | undefined;
export function coveringPeriod(a: Period | undefined, b: Period | undefined): Period | undefined {
  if (!a || !b) return a ?? b;
  if (a.from <= b.from && a.to >= b.to) return a;
  return { from: Math.min(a.from, b.from), to: Math.max(a.to, b.to) };
}

/** Answers are full of times, and `toISOString` takes several times as long as joining these. */
const formattedDays = new Map<number, string>();
const MAX_FORMATTED_DAYS = 20_000;
const digits = (count: number, width: number): string[] =>
  Array.from({ length: count }, (_, number) => String(number).padStart(width, '0'));
const TWO_DIGITS = digits(60, 2);
const THREE_DIGITS = digits(1000, 3);

export function formatTime(time: number): string {
  if (!Number.isInteger(time)) return new Date(time).toISOString();
  const day = Math.floor(time / DAY_MS);
  let date = formattedDays.get(day);
  if (date === undefined) {
    if (formattedDays.size >= MAX_FORMATTED_DAYS) formattedDays.clear();
    date = new Date(time).toISOString().slice(0, -'00:00:00.000Z'.length);
    formattedDays.set(day, date);
  }
  const ms = time - day * DAY_MS;
  const hour = TWO_DIGITS[Math.floor(ms / 3_600_000)] as string;
  const minute = TWO_DIGITS[Math.floor(ms / 60_000) % 60] as string;
  const second = TWO_DIGITS[Math.floor(ms / 1000) % 60] as string;
  return `${date}${hour}:${minute}:${second}.${THREE_DIGITS[ms % 1000] as string}Z`;
}

/** The end of an interval: null while it is open. */
export function formatEnd(time: ValidTime): string | null {
  return time >= FOREVER ? null : formatTime(time);
}

const TIMESTAMP =
  /^(\d{4})-(\d\d)-(\d\d)[Tt](\d\d):(\d\d):(\d\d)(?:\.\d{1,12})?([Zz]|[+-]\d\d:\d\d)?$/;

/** Returns an error message unless the text is an RFC 3339 time. `Date.parse` alone accepts 30 February. */
export function findTimestampError(text: string): string | undefined {
  const parts = TIMESTAMP.exec(text);
  if (!parts) return 'must be a time such as 2026-03-01T09:00:00Z';
  if (!parts[7]) return 'has no time zone: end it with Z or an offset such as +01:00';
  const time = Date.parse(text);
  const dayExists = Number(parts[3]) <= daysInMonth(Number(parts[1]), Number(parts[2]));
  if (Number.isNaN(time) || !dayExists || parts[4] === '24') {
    return 'names a date or a time of day that does not exist';
  }
  return time < MIN_TIME || time >= FOREVER ? 'lies outside the years 0000 to 9999' : undefined;
}

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return [4, 6, 9, 11].includes(month) ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

export function intersectPeriods(a: Period, b: Period): Period | undefined {
  const from = Math.max(a.from, b.from);
  const to = Math.min(a.to, b.to);
  return from < to ? { from, to } : undefined;
}
