import { DAY_MS, timestampFault } from '@whocould/domain';
import type { DateOrder } from './options';

/** A date as written. `wallClock` is what it shows, read as if it were UTC. */
export interface Written {
  readonly wallClock: number;
  readonly hasTime: boolean;
  readonly offsetMs?: number;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const CLOCK =
  /[t\s,]+(?:at )?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?$/;
const MAX_LENGTH = 64;

/** Excel counts days from the end of 1899. Numbers in this range are the years 1954 to 2119. */
const [EXCEL_EPOCH, FIRST_SERIAL, LAST_SERIAL] = [Date.UTC(1899, 11, 30), 20_000, 80_000];

/** Undefined if the text is no date under that order. Most spellings read the same under any. */
export function readDate(given: string, order: DateOrder): Written | undefined {
  if (given.length > MAX_LENGTH) return undefined;
  const text = given
    .normalize('NFKC')
    .toLowerCase()
    .replace(WEEKDAY, '')
    .replace(/[年月]/g, '-')
    .replace(/日/g, ' ')
    .trim();
  if (/^(\d{5}([.,]\d+)?|\d{10}|\d{13})$/.test(text)) return fromNumber(text);

  const clock = CLOCK.exec(text);
  const day = dayOf(text.slice(0, clock?.index), order);
  if (day === undefined) return undefined;
  if (!clock) return checked(`${day}T00:00:00Z`, false);

  const [
    ,
    hours = '',
    minutes = '',
    seconds = '00',
    fraction = '0',
    half,
    utc,
    sign,
    offsetHours = '0',
    offsetMinutes = '0',
  ] = clock;
  if (
    (half && (Number(hours) < 1 || Number(hours) > 12)) ||
    Number(offsetHours) > 14 ||
    Number(offsetMinutes) > 59
  )
    return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const written = checked(
    `${day}T${twoDigits(hour)}:${minutes}:${seconds}.${fraction.slice(0, 3)}Z`,
    true,
  );
  if (!written || !(utc ?? sign)) return written;
  return {
    ...written,
    offsetMs: (sign === '-' ? -1 : 1) * (60 * Number(offsetHours) + Number(offsetMinutes)) * 60_000,
  };
}

function fromNumber(text: string): Written | undefined {
  const number = Number(text.replace(',', '.'));
  if (/^1\d{9}(\d{3})?$/.test(text))
    return { wallClock: text.length === 10 ? number * 1000 : number, hasTime: true, offsetMs: 0 };
  if (number < FIRST_SERIAL || number > LAST_SERIAL) return undefined;
  return {
    wallClock: EXCEL_EPOCH + Math.round((number * DAY_MS) / 1000) * 1000,
    hasTime: !Number.isInteger(number),
  };
}

/** As YYYY-MM-DD, which may still be a day that does not exist. */
function dayOf(text: string, order: DateOrder): string | undefined {
  const parts = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .split(/[\s/.,-]+/)
    .filter(Boolean);
  const [a = '', b = '', c = ''] = parts;
  if (parts.length !== 3) return undefined;
  const evident =
    a.length === 4 && !monthNamed(a)
      ? 'ymd'
      : monthNamed(a)
        ? 'mdy'
        : monthNamed(b)
          ? 'dmy'
          : order;
  const [year, month, day] = {
    ymd: [a, b, c] as const,
    mdy: [c, a, b] as const,
    dmy: [c, b, a] as const,
  }[evident];
  if (!/^\d\d(\d\d)?$/.test(year) || !/^\d\d?$/.test(day)) return undefined;
  const fullYear = year.length === 4 ? year : `${Number(year) < 70 ? 20 : 19}${year}`;
  return `${fullYear}-${twoDigits(monthNamed(month) || month)}-${twoDigits(day)}`;
}

/** From 1, or 0 for anything else. */
function monthNamed(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word)) + 1;
}

function twoDigits(value: number | string): string {
  return String(value).padStart(2, '0');
}

function checked(timestamp: string, hasTime: boolean): Written | undefined {
  return timestampFault(timestamp) ? undefined : { wallClock: Date.parse(timestamp), hasTime };
}
