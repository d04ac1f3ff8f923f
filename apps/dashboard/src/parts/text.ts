import { useMemo } from 'react';
import { useAddress } from '../state/address';

export const DAY_MS = 86_400_000;

export const MISSING: Record<string, string> = {
  licence: 'no known licence',
  'space-type': 'space type unknown',
  policy: 'the policy is silent',
  'tenant-permissions': 'tenant permissions unknown',
};

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

export function isAhead(time: string): boolean {
  return Date.parse(time) > Date.now();
}

type Show = (time: string | number) => string;

/** In the page's zone. One that only the server knows is shown as UTC, and says so. */
export function useTimes(): Record<'day' | 'month' | 'moment' | 'isoDay', Show> {
  const { tz } = useAddress();
  return useMemo(() => {
    const by = (options: Intl.DateTimeFormatOptions, locale = 'en-GB'): Show => {
      try {
        const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: tz });
        return (time) => format.format(new Date(time));
      } catch {
        return (time) =>
          `${new Date(time).toLocaleString(locale, { ...options, timeZone: 'UTC' })}${locale === 'en-GB' ? ' UTC' : ''}`;
      }
    };
    return {
      day: by({ dateStyle: 'medium' }),
      month: by({ month: 'short', year: 'numeric' }),
      moment: by({ dateStyle: 'medium', timeStyle: 'short' }),
      isoDay: by({ dateStyle: 'short' }, 'sv-SE'),
    };
  }, [tz]);
}

const SERVER_TIME = /(\d{4}-\d\d-\d\d) (\d\d:\d\d(?::[\d.]+)?) UTC/g;

/** Moves the times in one of the server's sentences to the page's zone. */
export function useInZone(): (message: string) => string {
  const { moment } = useTimes();
  return (message) =>
    message.replace(SERVER_TIME, (text, day: string, clock: string) => {
      const time = Date.parse(`${day}T${clock}Z`);
      return Number.isNaN(time) ? text : moment(time);
    });
}
