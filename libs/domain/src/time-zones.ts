import { DateTime, Info } from 'luxon';
import type { ValidTime } from './time';

const FIXED_ZONE = /^(UTC|GMT)([+-](0?\d|1[0-4])(:[0-5]\d)?)?$/i;

/** Accepts IANA zones and fixed offsets, but not the system zone, which differs between machines. */
export function isTimeZone(zone: string): boolean {
  const { isValid, type } = Info.normalizeZone(zone);
  return isValid && (type === 'iana' || FIXED_ZONE.test(zone));
}

/** `wallClock` is what a clock in the zone shows, read as if it were UTC. */
function toZonedTime(wallClock: number, zone: string): DateTime {
  const time = DateTime.fromMillis(wallClock, { zone: 'utc' }).setZone(zone, {
    keepLocalTime: true,
  });
  return DateTime.min(time, ...time.getPossibleOffsets());
}

/** The day's first instant, which is not midnight where a clock change skips that. */
export function startOfDay(midnight: number, zone: string | undefined): ValidTime {
  return zone === undefined ? midnight : toZonedTime(midnight, zone).toMillis();
}

/** Converts a local time to an instant, or says that a clock change skipped or repeated that time. */
export function wallClockToInstant(
  wallClock: number,
  zone: string,
): ValidTime | 'skipped' | 'showed twice' {
  const time = toZonedTime(wallClock, zone);
  if (time.toMillis() + time.offset * 60_000 !== wallClock) return 'skipped';
  return time.getPossibleOffsets().length === 1 ? time.toMillis() : 'showed twice';
}

/** An instant in ISO form, with the offset that the zone had then. */
export function withOffset(time: string, zone: string): string {
  return DateTime.fromISO(time, { zone }).toISO() ?? time;
}

/** What a clock in the zone showed, as "2026-03-01 09:00". An hour that it showed twice gets its offset. */
export function formatWallClock(time: string, zone = 'UTC'): string {
  const local = zone === 'UTC' ? undefined : DateTime.fromISO(time, { zone });
  const clock = (local?.toISO({ includeOffset: false }) ?? time)
    .replace('T', ' ')
    .replace(/(:00)?\.000Z?$|Z$/, '');
  const isRepeated = local?.isValid && local.getPossibleOffsets().length > 1;
  return isRepeated ? `${clock} (${local.toFormat('ZZ')})` : clock;
}
