import { type ReactNode, useEffect, useState } from 'react';
import { useAnswer } from '../api/answers';
import { navigate, useUrlState } from '../state/url-state';
import { DAY_MS, useTimeFormatters } from '../utils/format';

/** The page is asked again once the handle has rested this long. */
const REST_MS = 150;

const toDayNumber = (day: string): number => Date.parse(day) / DAY_MS;
const toDay = (number: number): string => new Date(number * DAY_MS).toISOString().slice(0, 10);

/** Drags the instant from the start of the record to the present, a day at a time. */
export function TimeSlider(): ReactNode {
  const { at } = useUrlState();
  const { isoDay, day } = useTimeFormatters();
  const { recordStart } = useAnswer('summary', { at: undefined, knownAt: undefined }).data ?? {};
  const [dragged, setDragged] = useState<number>();
  const today = toDayNumber(isoDay(Date.now()));
  const first = recordStart ? Math.min(today, toDayNumber(isoDay(recordStart))) : today;
  const [date = '', clock] = at?.split('T') ?? [];

  useEffect(() => {
    if (dragged === undefined) return undefined;
    const timer = setTimeout(() => {
      const time = [toDay(dragged), ...(clock ? [clock] : [])].join('T');
      navigate({ at: dragged === today ? undefined : time, whyAt: undefined }, { replace: true });
      setDragged(undefined);
    }, REST_MS);
    return () => clearTimeout(timer);
  }, [dragged, today, clock]);

  const value = dragged ?? (toDayNumber(date) || today);
  const isNow = dragged === undefined ? at === undefined : dragged === today;
  const text = isNow
    ? 'Now'
    : new Date(value * DAY_MS).toLocaleDateString('en-GB', {
        dateStyle: 'medium',
        timeZone: 'UTC',
      });
  return (
    <div className="slider">
      <small>{recordStart && day(recordStart)}</small>
      <input
        type="range"
        aria-label="Drag through time"
        aria-valuetext={text}
        min={first}
        max={today}
        value={value}
        disabled={first === today}
        onChange={({ target }) => setDragged(target.valueAsNumber)}
      />
      <b aria-hidden>{text}</b>
    </div>
  );
}
