import type { ReactNode } from 'react';
import type { Parameters } from '../api/client';
import { go, useAddress } from '../state/address';
import { Field } from './basics';
import { DateInput } from './date-input';
import { DAY_MS, useTimes } from './text';

const DEFAULT_DAYS = 90;

/** The "as of" day, and the first day of a period that ends with it. */
export function useDays(): { first: string; last: string } {
  const [{ at, from }, { isoDay }] = [useAddress(), useTimes()];
  const last = at?.slice(0, 10) ?? isoDay(Date.now());
  return {
    first:
      from ?? new Date((Date.parse(last) || 0) - DEFAULT_DAYS * DAY_MS).toISOString().slice(0, 10),
    last,
  };
}

export function usePeriod(): Parameters {
  const [{ span }, { first, last }] = [useAddress(), useDays()];
  if (span === 'day') return { at: undefined, on: last };
  return span === 'period' ? { at: undefined, from: first, to: last } : {};
}

export function PeriodFields(): ReactNode {
  const [{ span = '' }, { first }] = [useAddress(), useDays()];
  return (
    <>
      <Field label="When">
        <select
          value={span}
          onChange={({ target }) =>
            go({ span: target.value, from: target.value === 'period' ? first : undefined })
          }
        >
          <option value="">At that instant</option>
          <option value="day">At any time that day</option>
          <option value="period">In a period up to that day</option>
        </select>
      </Field>
      {span === 'period' && <DateInput label="From" value={first} set={(from) => go({ from })} />}
    </>
  );
}
