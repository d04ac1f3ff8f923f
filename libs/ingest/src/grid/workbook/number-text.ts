import { DAY_MS } from '@whocould/domain';
import { format } from 'numfmt';

/** Excel keeps 15 digits of a number, and turns the rest into zeros. */
const EXCEL_DIGITS = 15;

/** A format such as 000000 or "E"00-000, with which a number stands for an id. */
const ID_FORMAT = /^(?=.*00)(0|[- ]|\\.|"[^"]*")+$/;

/** A number as people see it: an id keeps the zeros of its format, and one that was rounded shows it. */
export function numberToText(raw: string, pattern = ''): string {
  const value = Number(raw);
  if (raw.trim() === '' || !Number.isFinite(value)) return raw.trim();
  if (Math.abs(value) >= 10 ** EXCEL_DIGITS) {
    const isWhole = /^\d+$/.test(raw) && raw.replace(/0+$/, '').length > EXCEL_DIGITS;
    return isWhole ? raw : value.toExponential().toUpperCase();
  }
  return Number.isInteger(value) && pattern.length <= 255 && ID_FORMAT.test(pattern)
    ? format(pattern, value).trim()
    : String(value);
}

/** A date cell is a count of days with no zone, so it becomes a local time, rounded to the second. */
export function serialToText(raw: string, is1904: boolean): string {
  const epoch = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return instantToText(epoch + Number(raw) * DAY_MS) ?? raw;
}

/** For a date that the workbook holds as ISO text. A time of day alone stays as it is. */
export function isoToText(raw: string): string {
  const isLocal = /^\d{4}-\d\d-\d\dT[\d:.]+Z?$/.test(raw);
  return (isLocal ? instantToText(Date.parse(raw.replace(/Z?$/, 'Z'))) : undefined) ?? raw;
}

function instantToText(time: number): string | undefined {
  const date = new Date(Math.round(time / 1000) * 1000);
  if (Number.isNaN(date.getTime())) return undefined;
  return date.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}
