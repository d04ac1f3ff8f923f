import { DAY_MS, findTimestampError } from '@whocould/domain';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date as written. `wallClock` is what it shows, read as if it were UTC. */
export interface ParsedDate {
  readonly wallClock: number;
  readonly hasTime: boolean;
  readonly offsetMs?: number;
}

const MONTHS = [
  'january february march april may june july august september october november december',
  'januar februar märz april mai juni juli august september oktober november dezember',
  'janvier février mars avril mai juin juillet août septembre octobre novembre décembre',
].map((names) => names.split(' '));
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const CLOCK =
  /[t\s,]+(?:at )?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?$/;
const MAX_LENGTH = 64;

/** Excel counts days from the end of 1899. Numbers in this range are the years 1954 to 2119. */
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
const FIRST_SERIAL = 20_000;
const LAST_SERIAL = 80_000;

/** Undefined if the text is not a date in that day/month order. Most formats do not depend on the order. */
export function parseDate(given: string, order: DateOrder): ParsedDate | undefined {
  if (given.length > MAX_LENGTH) return undefined;
  const text = given
    .normalize('NFKC')
    .toLowerCase()
    .replace(WEEKDAY, '')
    .replace(/[年月]/g, '-')
    .replace(/日/g, ' ')
    .trim();
  if (/^(\d{5}([.,]\d+)?|\d{10}|\d{13})$/.test(text)) return parseNumericDate(text);

  const clock = CLOCK.exec(text);
  const day = parseDay(text.slice(0, clock?.index), order);
  if (day === undefined) return undefined;
  if (!clock) return toParsedDate(`${day}T00:00:00Z`, false);

  const [
    ,
    hours = '',
    minutes = '',
    seconds = '00',
    fraction = '0',
    meridiem,
    utc,
    sign,
    offsetHours = '0',
    offsetMinutes = '0',
  ] = clock;
  if (
    (meridiem && (Number(hours) < 1 || Number(hours) > 12)) ||
    Number(offsetHours) > 14 ||
    Number(offsetMinutes) > 59
  )
    return undefined;
  const hour = meridiem ? (Number(hours) % 12) + (meridiem === 'p' ? 12 : 0) : Number(hours);
  const parsed = toParsedDate(
    `${day}T${twoDigits(hour)}:${minutes}:${seconds}.${fraction.slice(0, 3)}Z`,
    true,
  );
  if (!parsed || !(utc ?? sign)) return parsed;
  return {
    ...parsed,
    offsetMs: (sign === '-' ? -1 : 1) * (60 * Number(offsetHours) + Number(offsetMinutes)) * 60_000,
  };
}

function parseNumericDate(text: string): ParsedDate | undefined {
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
function parseDay(text: string, order: DateOrder): string | undefined {
  const parts = text
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th|er)\b/, '')
    .split(/[\s/.,-]+/)
    .filter(Boolean);
  const [a = '', b = '', c = ''] = parts;
  if (parts.length !== 3) return undefined;
  const evident =
    a.length === 4 && !parseMonthName(a)
      ? 'ymd'
      : parseMonthName(a)
        ? 'mdy'
        : parseMonthName(b)
          ? 'dmy'
          : order;
  const [year, month, day] = {
    ymd: [a, b, c] as const,
    mdy: [c, a, b] as const,
    dmy: [c, b, a] as const,
  }[evident];
  if (!/^\d\d(\d\d)?$/.test(year) || !/^\d\d?$/.test(day)) return undefined;
  const fullYear = year.length === 4 ? year : `${Number(year) < 70 ? 20 : 19}${year}`;
  return `${fullYear}-${twoDigits(parseMonthName(month) || month)}-${twoDigits(day)}`;
}

/** The month's number, from 1, or 0 if the word is not a month. */
function parseMonthName(word: string): number {
  if (word.length < 3 || word === 'jui') return 0;
  const start = word === 'mrz' ? 'mär' : word;
  return (
    Math.max(...MONTHS.map((names) => names.findIndex((month) => month.startsWith(start)))) + 1
  );
}

function twoDigits(value: number | string): string {
  return String(value).padStart(2, '0');
}

function toParsedDate(timestamp: string, hasTime: boolean): ParsedDate | undefined {
  return findTimestampError(timestamp) ? undefined : { wallClock: Date.parse(timestamp), hasTime };
}
