import { useMemo } from 'react';
import { useUrlState } from '../state/url-state';

export const DAY_MS = 86_400_000;

export const MISSING_LABELS: Record<string, string> = {
  licence: 'no known licence',
  'space-type': 'space type unknown',
  policy: 'the policy is silent',
  'tenant-permissions': 'tenant permissions unknown',
};

export function formatCount(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

export function isFuture(time: string): boolean {
  return Date.parse(time) > Date.now();
}

type TimeFormatter = (time: string | number) => string;

/** Time formatters for the selected zone. If the browser does not know the zone, they use UTC. */
export function useTimeFormatters(): Record<'day' | 'month' | 'moment' | 'isoDay', TimeFormatter> {
  const { tz } = useUrlState();
  return useMemo(() => {
    const createFormatter = (
      options: Intl.DateTimeFormatOptions,
      locale = 'en-GB',
    ): TimeFormatter => {
      try {
        const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: tz });
        return (time) => format.format(new Date(time));
      } catch {
        return (time) =>
          `${new Date(time).toLocaleString(locale, { ...options, timeZone: 'UTC' })}${locale === 'en-GB' ? ' UTC' : ''}`;
      }
    };
    return {
      day: createFormatter({ dateStyle: 'medium' }),
      month: createFormatter({ month: 'short', year: 'numeric' }),
      moment: createFormatter({ dateStyle: 'medium', timeStyle: 'short' }),
      isoDay: createFormatter({ dateStyle: 'short' }, 'sv-SE'),
    };
  }, [tz]);
}

const SERVER_TIME = /(\d{4}-\d\d-\d\d) (\d\d:\d\d)(?::[\d.]+)?(?= (?:\(|[A-Z]))/g;
const WALL_CLOCK = new Intl.DateTimeFormat('en-GB', {
  dateStyle: 'medium',
  timeStyle: 'short',
  timeZone: 'UTC',
});

/** Writes the times in one of the server's sentences as the page does. The sentence names their zone. */
export function restyleTimes(sentence: string): string {
  return sentence.replace(SERVER_TIME, (text, day: string, clock: string) => {
    const time = Date.parse(`${day}T${clock}Z`);
    return Number.isNaN(time) ? text : WALL_CLOCK.format(time);
  });
}
